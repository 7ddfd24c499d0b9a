using System.Text;
using Dtr.Intake.Files;
using Dtr.Intake.Records;

namespace Dtr.Intake.Tables;

/// <summary>
/// CSV with commas, semicolons, tabs or pipes. It is read here and not by a library because a stray quote must not swallow
/// the rows after it in silence: those people would count as missing.
/// </summary>
internal sealed class DelimitedText(string file, char delimiter)
{
    private const string Delimiters = ",;\t|";
    private const int MostLinesInCell = 100;

    private readonly StringPool _pool = new();

    /// <summary>The rows that are not empty.</summary>
    public static IEnumerable<Row> Rows(InputFile file, TableOptions options)
    {
        var lines = new Lookahead<string>(TextLines.Of(file, options.Encoding, options.Warn));
        return new DelimitedText(file.Name, DelimiterOf(lines, options))
            .Split(lines.Drain(0), strict: true)
            .Where(row => !row.IsEmpty);
    }

    // The one that makes a header of some line. Failing that, the one that most lines have most of.
    private static char DelimiterOf(Lookahead<string> lines, TableOptions options)
    {
        var start = lines.From(0).Take(TableOptions.MostTitleRows);
        foreach (var (index, _) in start.Index())
        {
            var (likeness, delimiter) = Delimiters.Max(candidate =>
                (options.Likeness(RowOf(lines.From(index), candidate)), candidate)
            );
            if (likeness >= 2)
            {
                return delimiter;
            }
        }

        return Delimiters.MaxBy(candidate =>
            start
                .CountBy(line => RowOf([line], candidate).Cells.Length)
                .Select(width => width.Key == 1 ? default : (width.Value, width.Key))
                .DefaultIfEmpty()
                .Max()
        );

        static Row RowOf(IEnumerable<string> lines, char delimiter) =>
            new DelimitedText("", delimiter).Split(lines, strict: false).First();
    }

    private IEnumerable<Row> Split(IEnumerable<string> lines, bool strict)
    {
        using var source = lines.GetEnumerator();
        var cells = new List<string>();
        for (var number = 1; source.MoveNext(); number++)
        {
            cells.Clear();
            if (!TrySplit(source, cells) && strict)
            {
                throw new DtrException(
                    $"{file} row {number}: a double quote is opened and not closed, so the rows after it cannot be told apart. Close it, and write a quote inside a value as two."
                );
            }

            yield return new(number, [.. cells]);
        }
    }

    private bool TrySplit(IEnumerator<string> lines, List<string> cells)
    {
        for (var rest = lines.Current.AsSpan(); ; )
        {
            var quoted = "";
            if (rest.TrimStart(' ') is ['"', ..] or ['=', '"', ..] && !TryTakeQuoted(lines, ref rest, out quoted))
            {
                return false;
            }

            var end = rest.IndexOf(delimiter);
            var plain = end < 0 ? rest : rest[..end];
            cells.Add(_pool.Get((quoted is "" ? plain : string.Concat(quoted, plain)).Trim()));
            if (end < 0)
            {
                return true;
            }

            rest = rest[(end + 1)..];
        }
    }

    // Also takes ="000123", which is how reports keep a spreadsheet from dropping the zeros.
    private bool TryTakeQuoted(IEnumerator<string> lines, ref ReadOnlySpan<char> rest, out string quoted)
    {
        var (text, breaks) = (new StringBuilder(), 0);
        for (rest = rest[(rest.IndexOf('"') + 1)..]; ; )
        {
            var quote = rest.IndexOf('"');
            text.Append(quote < 0 ? rest : rest[..quote]);
            if (quote < 0 && ++breaks <= MostLinesInCell && lines.MoveNext())
            {
                text.Append('\n');
                rest = lines.Current;
            }
            else if (quote >= 0 && rest[(quote + 1)..] is ['"', .. var afterPair])
            {
                text.Append('"');
                rest = afterPair;
            }
            else
            {
                quoted = text.ToString();
                quoted = quoted is ['=', '"', .., '"'] ? quoted[2..^1] : quoted;
                rest = rest[(quote + 1)..];

                // After a line break, a quote with text behind it is the start of another row's value.
                return quote >= 0 && (breaks == 0 || rest.TrimStart(' ') is [] || rest.TrimStart(' ')[0] == delimiter);
            }
        }
    }
}
