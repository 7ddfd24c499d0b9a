using System.Text;
using Dtr.Intake.Files;
using Dtr.Intake.Records;

namespace Dtr.Intake.Tables;

/// <summary>
/// CSV with commas, semicolons, tabs or pipes. It is read here and not by a library because a stray quote must not
/// swallow the rows after it in silence: those people would count as missing.
/// </summary>
internal sealed class DelimitedText(char delimiter)
{
    private const string Delimiters = ",;\t|";
    private const int MostLineBreaksInCell = 100;

    private readonly StringPool _pool = new();

    /// <summary>The rows that are not empty.</summary>
    public static IEnumerable<Row> Rows(InputFile file, TableOptions options)
    {
        var lines = new Lookahead<string>(TextLines.Of(file, options.Encoding, options.Warn));
        var delimiter = DelimiterOfHeader(lines, options) ?? CommonestDelimiter(lines);
        return new DelimitedText(delimiter).Split(file.Name, lines.Drain(0)).Where(row => !row.IsEmpty);
    }

    /// <summary>The one that makes a header of some line.</summary>
    private static char? DelimiterOfHeader(Lookahead<string> lines, TableOptions options)
    {
        foreach (var (index, _) in FirstLines(lines).Index())
        {
            var best = Delimiters.Max(candidate =>
                (KnownHeaders: options.CountKnownHeaders(FirstRow(lines.From(index), candidate)), Delimiter: candidate)
            );
            if (best.KnownHeaders >= TableOptions.LeastKnownHeaders)
            {
                return best.Delimiter;
            }
        }

        return null;
    }

    /// <summary>The one that splits the most lines into the same number of cells, and then into the most.</summary>
    private static char CommonestDelimiter(Lookahead<string> lines) =>
        Delimiters.MaxBy(candidate =>
            FirstLines(lines)
                .Select(line => FirstRow([line], candidate).Cells.Length)
                .Where(cells => cells != 1)
                .CountBy(cells => cells)
                .Select(width => (Lines: width.Value, Cells: width.Key))
                .DefaultIfEmpty()
                .Max()
        );

    private static IEnumerable<string> FirstLines(Lookahead<string> lines) =>
        lines.From(0).Take(TableOptions.MostTitleRows);

    // This only tries a delimiter, so a quote that is never closed is no error: the row ends before it.
    private static Row FirstRow(IEnumerable<string> lines, char delimiter)
    {
        using var source = lines.GetEnumerator();
        source.MoveNext();
        var cells = new List<string>();
        new DelimitedText(delimiter).TrySplitRow(source, cells);
        return new Row(1, [.. cells]);
    }

    private IEnumerable<Row> Split(string file, IEnumerable<string> lines)
    {
        using var source = lines.GetEnumerator();
        var cells = new List<string>();
        for (var number = 1; source.MoveNext(); number++)
        {
            cells.Clear();
            if (!TrySplitRow(source, cells))
            {
                throw new DtrException(
                    $"{file} row {number}: a double quote is opened and not closed, so the rows after it cannot be "
                        + "told apart. Close it, and write a quote inside a value as two."
                );
            }

            yield return new Row(number, [.. cells]);
        }
    }

    /// <summary>Adds the cells of the row that starts on the current line. False if a quote is not closed.</summary>
    private bool TrySplitRow(IEnumerator<string> lines, List<string> cells)
    {
        var rest = lines.Current.AsSpan();
        while (true)
        {
            var quoted = "";
            if (StartsQuoted(rest) && !TryTakeQuoted(lines, ref rest, out quoted))
            {
                return false;
            }

            var end = rest.IndexOf(delimiter);
            var unquoted = end < 0 ? rest : rest[..end];
            var cell = quoted is "" ? unquoted : string.Concat(quoted, unquoted);
            cells.Add(_pool.Get(cell.Trim()));
            if (end < 0)
            {
                return true;
            }

            rest = rest[(end + 1)..];
        }
    }

    // ="000123" is how reports keep a spreadsheet from dropping the zeros.
    private static bool StartsQuoted(ReadOnlySpan<char> cell) => cell.TrimStart(' ') is ['"', ..] or ['=', '"', ..];

    /// <summary>Reads on to the closing quote, over line breaks, and leaves what follows it as the rest.</summary>
    private bool TryTakeQuoted(IEnumerator<string> lines, ref ReadOnlySpan<char> rest, out string quoted)
    {
        var text = new StringBuilder();
        var lineBreaks = 0;
        rest = rest[(rest.IndexOf('"') + 1)..];
        while (true)
        {
            var quote = rest.IndexOf('"');
            if (quote < 0)
            {
                lineBreaks++;
                if (lineBreaks > MostLineBreaksInCell || !lines.MoveNext())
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

        // After a line break, a quote with text behind it is the start of another row's value.
        return lineBreaks == 0 || IsEndOfCell(rest);
    }

    private static string WithoutFormula(string value) => value is ['=', '"', .., '"'] ? value[2..^1] : value;

    private bool IsEndOfCell(ReadOnlySpan<char> rest)
    {
        var next = rest.TrimStart(' ');
        return next.IsEmpty || next[0] == delimiter;
    }
}
