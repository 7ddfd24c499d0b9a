using Dtr.Core.Formats;
using Dtr.Intake.Files;

namespace Dtr.Intake.Tables;

/// <summary>
/// CSV with commas, semicolons, tabs or pipes. It is read here and not by a library because a stray quote must not
/// swallow the rows after it in silence: those people would count as missing.
/// </summary>
internal static class DelimitedText
{
    private const string Delimiters = ",;\t|";

    /// <summary>The rows that are not empty.</summary>
    public static IEnumerable<Row> Rows(InputFile file, TableOptions options)
    {
        var lines = new Lookahead<string>(TextLines.Of(file, options.Encoding, options.Warn), line => line.Length);
        var delimiter = DelimiterOfHeader(lines, options) ?? CommonestDelimiter(lines);
        return Split(file.Name, lines.Drain(0), delimiter);
    }

    /// <summary>The one that makes a header of some line.</summary>
    private static char? DelimiterOfHeader(Lookahead<string> lines, TableOptions options)
    {
        foreach (var (index, _) in lines.Start().Index())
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
            lines
                .Start()
                .Select(line => FirstRow([line], candidate).Cells.Length)
                .Where(cells => cells != 1)
                .CountBy(cells => cells)
                .Select(width => (Lines: width.Value, Cells: width.Key))
                .DefaultIfEmpty()
                .Max()
        );

    // This only tries a delimiter, so a quote that is never closed is no error: the row ends before it.
    private static Row FirstRow(IEnumerable<string> lines, char delimiter)
    {
        using var source = lines.GetEnumerator();
        source.MoveNext();
        var splitter = new RowSplitter(delimiter);
        splitter.Split(source);
        return new Row(1, [.. splitter.Cells]);
    }

    private static IEnumerable<Row> Split(string file, IEnumerable<string> lines, char delimiter)
    {
        using var source = lines.GetEnumerator();
        var splitter = new RowSplitter(delimiter);
        string[] previous = [];
        for (var number = 1; source.MoveNext(); number++)
        {
            var end = splitter.Split(source);
            if (end != RowEnd.Whole)
            {
                throw new DtrException($"{file} row {number}: {Describe(end)}");
            }

            var row = new Row(number, [.. splitter.Cells]);
            foreach (var cell in splitter.MultilineCells)
            {
                if (new StrayQuotes(delimiter, row.Cells, previous).SwallowRows(cell))
                {
                    throw Swallowed(file, row, cell);
                }
            }

            if (!row.IsEmpty)
            {
                // The reader of a row may empty the cells that it has no use for.
                Array.Resize(ref previous, row.Cells.Length);
                row.Cells.CopyTo(previous, 0);
                yield return row;
            }
        }
    }

    private static string Describe(RowEnd end) =>
        end switch
        {
            RowEnd.TooLong => $"it is longer than the limit of {TableLimits.RowLengthInWords}. "
                + "Look for a double quote that is not closed, or leave the long column out of the export.",
            RowEnd.TooManyCells => $"it has more than the limit of {TableLimits.Columns:N0} columns. "
                + "Check that each row has a line of its own.",
            _ => "a double quote is opened and not closed, so the rows after it cannot be told apart. "
                + "Close it, and write a quote inside a value as two. "
                + $"A cell may have {RowSplitter.MostLineBreaksInCell} line breaks.",
        };

    private static DtrException Swallowed(string file, Row row, MultilineCell cell) =>
        new(
            $"{file} row {row.Number}: a double quote in column {cell.Column + 1} is closed only "
                + $"{Text.Count(cell.Text.AsSpan().Count('\n'), "line")} later, and what lies between looks like rows. "
                + "Remove the stray quotes, or put each such value in quotes and write the quote inside it as two."
        );
}
