using System.Text.RegularExpressions;

namespace Dtr.Settings;

/// <summary>Finds the mistakes on which Akka's parser silently drops the rest of a file or a value.</summary>
internal static partial class HoconSyntax
{
    public static void Check(string path, string text)
    {
        var open = new Stack<Match>();
        foreach (Match token in Tokens().Matches(text))
        {
            switch (token.Value)
            {
                case "{" or "[":
                    open.Push(token);
                    break;
                case ['}' or ']', ..]
                    when !open.TryPop(out var opener) || opener.Value != (token.Value[0] == '}' ? "{" : "["):
                    throw Fault(token, $"this {token.Value[0]} closes nothing");
                case "\"":
                    throw Fault(token, "a quote is not closed");
                case "=":
                    throw Fault(token, "this setting has no value; give it one, or remove the line");
                case "://":
                    throw Fault(token, "put the URL in double quotes");
                case "“" or "”":
                    throw Fault(token, "use straight quotes (\") in place of curly ones");
                case "\0" or "\ufffd":
                    throw Fault(token, "this is not UTF-8; save the file as UTF-8");
                case ['"', ..] when token.Value.Contains('\ufffd'):
                    throw Fault(token, "this is not UTF-8; save the file as UTF-8");
            }
        }

        if (open.TryPop(out var unclosed))
        {
            throw Fault(unclosed, $"this {unclosed.Value} is never closed");
        }

        DtrException Fault(Match token, string what) =>
            new($"{path} line {text.AsSpan(0, token.Index).Count('\n') + 1}: {what}.");
    }

    /// <summary>HOCON allows a comma after an object's brace, and Akka's parser does not. A line break means the same to both.</summary>
    public static string ForAkka(string text) =>
        Tokens().Replace(text, token => token.Value is ['}', .., ','] ? "}\n" : token.Value);

    [GeneratedRegex(
        """(?s:"{3}.*?"{3})|"(?:\\.|[^"\\\n])*"|://|=(?=[ \t]*(?:#.*)?\n\s*(?:[^\s{\[]|\z))|(?:#|//).*|}[ \t]*,|[{}\[\]"“”\0\ufffd]"""
    )]
    private static partial Regex Tokens();
}
