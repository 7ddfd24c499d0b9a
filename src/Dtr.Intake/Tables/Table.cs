using Dtr.Intake.Files;
using Dtr.Intake.Records;
using Dtr.Intake.Tables.Json;
using Dtr.Intake.Tables.Workbooks;

namespace Dtr.Intake.Tables;

/// <summary>
/// The header and rows of delimited text, a workbook or JSON, without title rows, empty rows and stray spaces.
/// </summary>
/// <param name="Headers">Empty if the file is. Without a header, the columns' numbers.</param>
/// <param name="Rows">They are read from the file as they are asked for, and only once.</param>
internal sealed record Table(string File, string[] Headers, IEnumerable<Row> Rows)
{
    public static Table Open(InputFile file, TableOptions options)
    {
        if (options.RowsPath is { } rowsPath)
        {
            return JsonExport.Read(file, rowsPath, options.Encoding);
        }

        JsonExport.RequireOtherFormat(file, options.Encoding);
        var source = file.IsWorkbook ? Workbook.Rows(file, options) : DelimitedText.Rows(file, options);
        var rows = new Lookahead<Row>(source, row => row.Cells.Sum(cell => cell.Length));
        return options.KnowsHeader is null ? WithoutHeader(file.Name, rows) : WithHeader(file.Name, rows, options);
    }

    /// <summary>A header without its letter case, spaces and punctuation.</summary>
    public static string Plain(string header) => string.Concat(header.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public Place PlaceOf(int row) => new(File, row, IsRow: true);

    private static Table WithoutHeader(string file, Lookahead<Row> rows)
    {
        var width = rows.Start().Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        var numbers = Enumerable.Range(1, width).Select(number => $"{number}").ToArray();
        return new Table(file, numbers, new DamageFinder(width).Mark(rows.Drain(0)));
    }

    private static Table WithHeader(string file, Lookahead<Row> rows, TableOptions options)
    {
        if (FindHeader(rows, options) is not { } index)
        {
            return new Table(file, [], []);
        }

        var header = rows.From(index).First();
        foreach (var (column, cause) in header.UnreadableCells?.Where(cell => cell.Value != MergedCells.Covered) ?? [])
        {
            options.Warn($"{file} row {header.Number}, the header of column {column + 1}: {cause}");
        }

        // Paged reports and files that were joined repeat the header.
        var headers = header.Cells;
        var body = rows.Drain(index + 1).Where(row => !row.Cells.AsSpan().SequenceEqual(headers));
        return new Table(file, headers, new DamageFinder(headers.Length).Mark(body));
    }

    /// <summary>
    /// The header's index, or null if there are no rows. Where no row has the names, the fullest is taken, so that the
    /// refusal can list what is there.
    /// </summary>
    private static int? FindHeader(Lookahead<Row> rows, TableOptions options)
    {
        int? fullest = null;
        var mostFilled = -1;
        foreach (var (index, row) in rows.Start().Index())
        {
            if (options.CountKnownHeaders(row) >= TableOptions.LeastKnownHeaders)
            {
                return index;
            }

            var filled = row.Cells.Count(cell => cell is not "");
            if (filled > mostFilled)
            {
                fullest = index;
                mostFilled = filled;
            }
        }

        return fullest;
    }
}
