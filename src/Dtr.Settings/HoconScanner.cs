using System.Globalization;
using System.Text;

namespace Dtr.Settings;

/// <summary>Steps through HOCON text: its spaces, comments, signs, and quoted and unquoted words.</summary>
/// <param name="text">Its lines end with a line feed alone.</param>
internal sealed class HoconScanner(string file, string text)
{
    private const string Signs = "$\"{}[]:=,#`^?!@*&\\";
    private const string TripleQuote = "\"\"\"";
    private const string NotUtf8 = "this is not UTF-8; save the file as UTF-8";
    private const int HexDigits = 4;

    private int _position;

    public string File => file;

    public int Line { get; private set; } = 1;

    public bool AtEnd => _position == text.Length;

    public bool AtLineEnd => AtEnd || At("\n") || AtComment;

    private bool AtComment => At("#") || At("//");

    private ReadOnlySpan<char> Rest => text.AsSpan(_position);

    public bool At(string sign) => Rest.StartsWith(sign, StringComparison.Ordinal);

    public bool TryTake(string sign)
    {
        var isThere = At(sign);
        if (isThere)
        {
            Take(sign.Length);
        }

        return isThere;
    }

    /// <summary>Those of this line.</summary>
    public string TakeSpaces()
    {
        var start = _position;
        while (!AtEnd && !At("\n") && char.IsWhiteSpace(text[_position]))
        {
            _position++;
        }

        return text[start.._position];
    }

    /// <summary>Passes spaces, comments and line breaks.</summary>
    public void SkipBlanks()
    {
        TakeSpaces();
        while (!AtEnd && AtLineEnd)
        {
            var lineBreak = Rest.IndexOf('\n');
            Take(lineBreak < 0 ? Rest.Length : lineBreak + 1);
            TakeSpaces();
        }
    }

    /// <summary>Text without quotes, up to a space or a sign. It may be empty.</summary>
    public string TakeWord() => TakeUnquoted(endsHere: () => char.IsWhiteSpace(text[_position]));

    /// <summary>One part of a key without quotes. It may hold spaces, and may be empty.</summary>
    public string TakeKeyPart() => TakeUnquoted(endsHere: () => At(".") || At("+=")).Trim();

    public string TakeQuoted()
    {
        var quoted = At(TripleQuote) ? TakeTripleQuoted() : TakeSingleLineQuoted();
        return quoted.Contains('\ufffd') ? throw Fault(NotUtf8) : quoted;
    }

    public DtrException Fault(string what) => Fault(Line, what);

    public DtrException Fault(int line, string what) => new($"{file} line {line}: {what}.");

    private string TakeUnquoted(Func<bool> endsHere)
    {
        var start = _position;
        while (!AtLineEnd && !Signs.Contains(text[_position]) && !endsHere())
        {
            switch (text[_position])
            {
                case '“' or '”':
                    throw Fault("use straight quotes (\") in place of curly ones");
                case '\0' or '\ufffd':
                    throw Fault(NotUtf8);
            }

            _position++;
        }

        return text[start.._position];
    }

    private string TakeTripleQuoted()
    {
        Take(TripleQuote.Length);
        var length = Rest.IndexOf(TripleQuote, StringComparison.Ordinal);
        if (length < 0)
        {
            throw Fault("a quote is not closed");
        }

        var quoted = Take(length).ToString();
        Take(TripleQuote.Length);
        return quoted;
    }

    private string TakeSingleLineQuoted()
    {
        var quoted = new StringBuilder();
        Take(1);
        while (!TryTake("\""))
        {
            var next = TakeInsideQuotes();
            quoted.Append(next == '\\' ? TakeEscaped() : next);
        }

        return quoted.ToString();
    }

    private char TakeInsideQuotes() => AtEnd || At("\n") ? throw Fault("a quote is not closed") : Take(1)[0];

    private char TakeEscaped() =>
        TakeInsideQuotes() switch
        {
            ('"' or '\\' or '/') and var same => same,
            'b' => '\b',
            'f' => '\f',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'u' when TryTakeHex(out var unit) => (char)unit,
            _ => throw Fault(@"write a backslash inside quotes as two (\\)"),
        };

    private bool TryTakeHex(out ushort unit)
    {
        unit = 0;
        return Rest.Length >= HexDigits
            && ushort.TryParse(Take(HexDigits), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out unit);
    }

    private ReadOnlySpan<char> Take(int length)
    {
        var taken = Rest[..length];
        Line += taken.Count('\n');
        _position += length;
        return taken;
    }
}
