using System.Text;
using Dtr.Intake.Records;

namespace Dtr.Intake.Tables;

internal enum RowEnd
{
    Whole,
    QuoteNotClosed,
    TooLong,
    TooManyCells,
}

/// <summary>Splits delimited text into cells, a row at a time.</summary>
internal sealed class RowSplitter(char delimiter)
{
    public const int MostLineBreaksInCell = 100;

    private readonly StringPool _pool = new();
    private int _rowLength;

    /// <summary>Those of the row that was split last, as far as it could be.</summary>
    public List<string> Cells { get; } = [];

    public List<MultilineCell> MultilineCells { get; } = [];

    /// <summary>Splits the row that starts on the current line, and stays on its last line.</summary>
    public RowEnd Split(IEnumerator<string> lines)
    {
        Cells.Clear();
        MultilineCells.Clear();
        var rest = lines.Current.AsSpan();
        _rowLength = rest.Length;
        while (Cells.Count < TableLimits.Columns)
        {
            var quoted = "";
            if (StartsQuoted(rest) && !TryTakeQuoted(lines, ref rest, out quoted))
            {
                return _rowLength > TableLimits.RowLength ? RowEnd.TooLong : RowEnd.QuoteNotClosed;
            }

            var end = rest.IndexOf(delimiter);
            var unquoted = end < 0 ? rest : rest[..end];
            var cell = quoted is "" ? unquoted : string.Concat(quoted, unquoted);
            Cells.Add(_pool.Get(cell.Trim()));
            if (end < 0)
            {
                return RowEnd.Whole;
            }

            rest = rest[(end + 1)..];
        }

        return RowEnd.TooManyCells;
    }

    // ="000123" is how reports keep a spreadsheet from dropping the zeros.
    private static bool StartsQuoted(ReadOnlySpan<char> cell) => cell.TrimStart(' ') is ['"', ..] or ['=', '"', ..];

    /// <summary>Reads on to the closing quote, over line breaks, and leaves what follows it as the rest.</summary>
    private bool TryTakeQuoted(IEnumerator<string> lines, ref ReadOnlySpan<char> rest, out string quoted)
    {
        var text = new StringBuilder();
        var lineBreaks = 0;
        var followsSpace = rest[0] == ' ';
        rest = rest[(rest.IndexOf('"') + 1)..];
        while (true)
        {
            var quote = rest.IndexOf('"');
            if (quote < 0)
            {
                lineBreaks++;
                if (lineBreaks > MostLineBreaksInCell || !TryTakeLine(lines))
                {
                    quoted = "";
                    return false;
                }

                text.Append(rest).Append('\n');
                rest = lines.Current;
                continue;
            }

            text.Append(rest[..quote]);
            rest = rest[(quote + 1)..];
            if (rest is not ['"', ..])
            {
                break;
            }

            // Two quotes stand for one.
            text.Append('"');
            rest = rest[1..];
        }

        quoted = WithoutFormula(text.ToString());
        if (lineBreaks == 0)
        {
            return true;
        }

        MultilineCells.Add(new MultilineCell(Cells.Count, quoted, followsSpace));

        // After a line break, a quote with text behind it is the start of another row's value.
        return IsEndOfCell(rest);
    }

    private bool TryTakeLine(IEnumerator<string> lines)
    {
        if (!lines.MoveNext())
        {
            return false;
        }

        _rowLength += lines.Current.Length;
        return _rowLength <= TableLimits.RowLength;
    }

    private static string WithoutFormula(string value) => value is ['=', '"', .., '"'] ? value[2..^1] : value;

    private bool IsEndOfCell(ReadOnlySpan<char> rest)
    {
        var next = rest.TrimStart(' ');
        return next.IsEmpty || next[0] == delimiter;
    }
}
