using System.Text;
using Dtr.Intake.Files;
using Dtr.Intake.Records;

namespace Dtr.Intake.Tables;

/// <param name="Number">As a spreadsheet shows it.</param>
/// <param name="Damage">Why the cells may not stand under their headers.</param>
internal sealed record Row(int Number, string[] Cells, string? Damage = null)
{
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";

    public bool IsEmpty => Array.TrueForAll(Cells, cell => cell is "");
}

/// <param name="KnowsHeader">Whether a cell is a column name that the caller looks for. Null if the file has no header.</param>
internal sealed record TableOptions(
    Func<string, bool>? KnowsHeader,
    Encoding? Encoding,
    string? Sheet,
    Action<string> Warn
)
{
    public const int MostTitleRows = 50;

    /// <summary>How many known names the row has. A title such as "Start Date, 2025-03-01" has none, since a header holds no date.</summary>
    public int Likeness(Row row) =>
        KnowsHeader is null || row.Cells.Any(Dates.LooksLikeOne) ? 0 : row.Cells.Count(KnowsHeader);
}

/// <summary>The header and rows of delimited text or a workbook, without title rows, empty rows and stray spaces.</summary>
/// <param name="Headers">Empty if the file is. Without a header, the columns' numbers.</param>
internal sealed record Table(string File, string[] Headers, IEnumerable<Row> Rows)
{
    public static Table Open(InputFile file, TableOptions options)
    {
        var rows = new Lookahead<Row>(
            file.IsWorkbook ? Workbook.Rows(file, options) : DelimitedText.Rows(file, options)
        );
        var start = rows.From(0).Take(TableOptions.MostTitleRows).Index();
        if (options.KnowsHeader is null)
        {
            var width = start.Select(row => row.Item.Cells.Length).DefaultIfEmpty().Max();
            return new(
                file.Name,
                [.. Enumerable.Range(1, width).Select(number => $"{number}")],
                Checked(rows.Drain(0), new string[width])
            );
        }

        // Where no row has the names, the fullest is taken for the header, so that the refusal can list what is there.
        var (index, header) = start.FirstOrDefault(row => options.Likeness(row.Item) >= 2) is { Item: not null } found
            ? found
            : start.OrderByDescending(row => row.Item.Cells.Count(cell => cell is not "")).FirstOrDefault();
        return header is null
            ? new(file.Name, [], [])
            : new(file.Name, header.Cells, Checked(rows.Drain(index + 1), header.Cells));
    }

    /// <summary>A header without its letter case, spaces and punctuation.</summary>
    public static string Plain(string header) => string.Concat(header.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public Place PlaceOf(int row) => new(File, row, IsRow: true);

    // Some programs end every row with a delimiter, and some leave out empty last cells. Only a row that is unlike the others is damaged.
    private static IEnumerable<Row> Checked(IEnumerable<Row> rows, string[] headers)
    {
        int? usual = null;
        var (allWhole, shortRow) = (true, default(Row));
        foreach (var row in rows.Where(row => !row.Cells.AsSpan().SequenceEqual(headers)))
        {
            if (shortRow is not null)
            {
                // Its cells and the next row's make one whole row, or only a trailer follows it.
                var isCut =
                    row.Cells.Length == 1
                    || (
                        row.Cells.Length != shortRow.Cells.Length
                        && row.Cells.Length + shortRow.Cells.Length == headers.Length + 1
                    );
                yield return isCut ? Cut(shortRow) : shortRow;
                (allWhole, shortRow) = (isCut, null);
                if (isCut)
                {
                    yield return Cut(row);
                    continue;
                }
            }

            if (row.Cells.Length < headers.Length && allWhole && usual is not null)
            {
                shortRow = row;
                continue;
            }

            usual ??= row.Cells.Length;
            allWhole &= row.Cells.Length >= headers.Length;
            var overflows =
                row.Cells.Length > headers.Length
                && (row.Cells.Length != usual || row.Cells.Skip(headers.Length).Any(cell => cell is not ""));
            yield return overflows
                ? row with
                {
                    Damage =
                        $"has {row.Cells.Length} cells for {headers.Length} columns; put double quotes around a value that holds the delimiter",
                }
                : row;
        }

        if (shortRow is not null)
        {
            yield return Cut(shortRow);
        }

        Row Cut(Row row) =>
            row with
            {
                Damage =
                    $"has {row.Cells.Length} of {headers.Length} cells, so it was cut short or has a line break outside quotes",
            };
    }
}
