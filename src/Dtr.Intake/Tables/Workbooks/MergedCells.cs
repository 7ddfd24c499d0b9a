namespace Dtr.Intake.Tables.Workbooks;

/// <summary>
/// Fills in the cells that another cell speaks for. One that is merged down over several rows counts for each. One that
/// is merged across says nothing of the other columns, and nor does a formula over a range that was never calculated.
/// </summary>
/// <param name="columns">The sheet's column for each of the table's.</param>
internal sealed class MergedCells(SheetLayout layout, int[] columns)
{
    public const string Covered = "is hidden under a merged cell; unmerge it, and give each cell its own value";

    private readonly Dictionary<CellAddress, CellAddress> _merged = LastByFirst(layout.MergedRanges);
    private readonly Dictionary<CellAddress, CellAddress> _formulas = LastByFirst(layout.ArrayFormulas);

    // By the table's column.
    private readonly Cover?[] _covers = new Cover?[columns.Length];

    /// <summary>Takes the rows in order.</summary>
    public void Fill(int row, CellValue[] cells)
    {
        if (_merged.Count == 0 && _formulas.Count == 0)
        {
            return;
        }

        for (var column = 0; column < cells.Length; column++)
        {
            var own = cells[column];
            if (_covers[column] is { } cover && row <= cover.LastRow)
            {
                cells[column] = own.IsEmpty || own == cover.Value ? cover.Value : Contradicting(own, cover);
            }
            else if (!own.IsEmpty)
            {
                Begin(new CellAddress(row, columns[column]), column, own);
            }
        }
    }

    private static CellValue Contradicting(CellValue own, Cover cover) =>
        own with
        {
            Fault = cover.Value.Fault ?? Covered,
        };

    private void Begin(CellAddress address, int column, CellValue value)
    {
        if (_merged.TryGetValue(address, out var last))
        {
            Spread(column, last, below: value, beside: new CellValue("", Covered));
        }
        else if (value.Fault == CellValues.NeverCalculated && _formulas.TryGetValue(address, out last))
        {
            Spread(column, last, below: value, beside: value);
        }
    }

    private void Spread(int firstColumn, CellAddress last, CellValue below, CellValue beside)
    {
        _covers[firstColumn] = new Cover(last.Row, below);
        var cover = new Cover(last.Row, beside);
        for (var column = firstColumn + 1; column < columns.Length && columns[column] <= last.Column; column++)
        {
            _covers[column] = cover;
        }
    }

    private static Dictionary<CellAddress, CellAddress> LastByFirst(List<CellRange> ranges) =>
        ranges.DistinctBy(range => range.First).ToDictionary(range => range.First, range => range.Last);

    private sealed record Cover(int LastRow, CellValue Value);
}
