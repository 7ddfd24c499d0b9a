using System.Text.RegularExpressions;

namespace Dtr.Settings;

/// <summary>Finds the mistakes on which Akka's parser silently drops the rest of a file or a value.</summary>
internal static partial class HoconSyntax
{
    // Strings and comments are matched so that nothing inside them is taken for a sign.
    private const string TripleQuotedString = """(?s:"{3}.*?"{3})""";
    private const string QuotedString = """
        "(?:\\.|[^"\\\n])*"
        """;
    private const string UnquotedUrl = "://";
    private const string EqualsWithoutValue = @"=(?=[ \t]*(?:#.*)?\n\s*(?:[^\s{\[]|\z))";
    private const string Comment = "(?:#|//).*";
    private const string BraceAndComma = @"}[ \t]*,";
    private const string Sign = """[{}\[\]"“”\0\ufffd]""";

    public static void Check(string path, string text)
    {
        var open = new Stack<Match>();
        foreach (Match token in Tokens().Matches(text))
        {
            if (MistakeIn(token.Value) is { } mistake)
            {
                throw Fault(token, mistake);
            }

            var sign = token.Value[0];
            if (sign is '{' or '[')
            {
                open.Push(token);
            }
            else if (sign is '}' or ']' && !TryClose(open, sign))
            {
                throw Fault(token, $"this {sign} closes nothing");
            }
        }

        if (open.TryPop(out var unclosed))
        {
            throw Fault(unclosed, $"this {unclosed.Value} is never closed");
        }

        DtrException Fault(Match token, string what)
        {
            var line = text.AsSpan(0, token.Index).Count('\n') + 1;
            return new DtrException($"{path} line {line}: {what}.");
        }
    }

    /// <summary>
    /// HOCON allows a comma after an object's brace, and Akka's parser does not. A line break means the same to both.
    /// </summary>
    public static string ForAkka(string text) =>
        Tokens().Replace(text, token => token.Value is ['}', .., ','] ? "}\n" : token.Value);

    private static bool TryClose(Stack<Match> open, char closer)
    {
        var expected = closer == '}' ? "{" : "[";
        return open.TryPop(out var opener) && opener.Value == expected;
    }

    private static string? MistakeIn(string token) =>
        token switch
        {
            "\"" => "a quote is not closed",
            "=" => "this setting has no value; give it one, or remove the line",
            "://" => "put the URL in double quotes",
            "“" or "”" => "use straight quotes (\") in place of curly ones",
            "\0" or "\ufffd" => "this is not UTF-8; save the file as UTF-8",
            ['"', ..] when token.Contains('\ufffd') => "this is not UTF-8; save the file as UTF-8",
            _ => null,
        };

    [GeneratedRegex(
        $"{TripleQuotedString}|{QuotedString}|{UnquotedUrl}|{EqualsWithoutValue}|{Comment}|{BraceAndComma}|{Sign}"
    )]
    private static partial Regex Tokens();
}
