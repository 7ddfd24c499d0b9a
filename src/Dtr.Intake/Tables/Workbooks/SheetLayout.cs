namespace Dtr.Intake.Tables.Workbooks;

/// <summary>What must be known of a whole sheet before its first row can be given out.</summary>
/// <param name="RowCount">Of the rows that have cells.</param>
/// <param name="FilledColumns">Those with a value or a formula in some row, in order.</param>
/// <param name="Extent">How many columns the sheet says that it has, with those that are only formatted.</param>
/// <param name="DateColumns">Those with a number that is shown as a date.</param>
internal sealed record SheetLayout(
    Sheet Sheet,
    int RowCount,
    int[] FilledColumns,
    int Extent,
    HashSet<int> DateColumns,
    List<CellRange> MergedRanges,
    List<CellRange> ArrayFormulas
)
{
    // Without a header, a column is known by its number, so only a gap that no export has may be closed.
    private const int WidestGapWithHeader = 20;
    private const int WidestGapWithoutHeader = 1000;
    private const int MostFormattedColumns = 256;

    public static SheetLayout Read(Package package, Sheet sheet, CellValues values)
    {
        using var part = package.Open(sheet.Part);
        var reader = new SheetReader(part);
        var filled = new HashSet<int>();
        var dates = new HashSet<int>();
        var rowCount = 0;
        var row = -1;
        foreach (var cell in reader.Cells())
        {
            rowCount += cell.Address.Row == row ? 0 : 1;
            row = cell.Address.Row;
            filled.Add(cell.Address.Column);
            if (values.IsDate(cell))
            {
                dates.Add(cell.Address.Column);
            }
        }

        return new SheetLayout(
            sheet,
            rowCount,
            [.. filled.Order()],
            reader.Extent,
            dates,
            reader.MergedRanges,
            reader.ArrayFormulas
        );
    }

    /// <summary>
    /// The sheet's columns that the table has. Long runs of empty ones are left out, so that a stray cell far to the
    /// right does not widen every row.
    /// </summary>
    public int[] TableColumns(bool hasHeader)
    {
        var widestGap = hasHeader ? WidestGapWithHeader : WidestGapWithoutHeader;
        var columns = new List<int>();
        var next = 0;
        foreach (var filled in FilledColumns)
        {
            var first = filled - next > widestGap ? filled : next;
            columns.AddRange(Enumerable.Range(first, filled - first + 1));
            next = filled + 1;
        }

        // With no header to show it, a last column is there even when nobody has an end date.
        if (!hasHeader && Extent > next && Extent <= MostFormattedColumns)
        {
            columns.AddRange(Enumerable.Range(next, Extent - next));
        }

        return [.. columns];
    }
}
