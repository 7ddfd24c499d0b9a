namespace Dtr.Intake.Tables;

/// <summary>
/// Marks the rows whose cells may not stand under their headers. Some programs end every row with a delimiter, and some
/// leave out empty last cells, so only a row that is unlike the others is damaged.
/// </summary>
/// <param name="columns">How many the table has.</param>
internal sealed class DamageFinder(int columns)
{
    private int? _firstRowCells;
    private bool _shortRowsAreUsual;

    public IEnumerable<Row> Mark(IEnumerable<Row> rows)
    {
        // The first short row after whole ones waits here, since only the row after it shows what it is.
        Row? suspect = null;
        foreach (var row in rows)
        {
            if (suspect is not null && ShowsCut(suspect, next: row))
            {
                yield return AsCut(suspect);
                yield return AsCut(row);
                suspect = null;
                continue;
            }

            if (suspect is not null)
            {
                yield return suspect;
                suspect = null;
                _shortRowsAreUsual = true;
            }

            var isShort = row.Cells.Length < columns;
            if (isShort && !_shortRowsAreUsual && _firstRowCells is not null)
            {
                suspect = row;
                continue;
            }

            _firstRowCells ??= row.Cells.Length;
            _shortRowsAreUsual |= isShort;
            yield return Overflows(row) ? AsOverflowing(row) : row;
        }

        if (suspect is not null)
        {
            yield return AsCut(suspect);
        }
    }

    // Its cells and the next row's make one whole row, or only a trailer follows it.
    private bool ShowsCut(Row shortRow, Row next)
    {
        var isTrailer = next.Cells.Length == 1;
        var makeOneRow = shortRow.Cells.Length + next.Cells.Length == columns + 1;
        return isTrailer || (makeOneRow && next.Cells.Length != shortRow.Cells.Length);
    }

    private bool Overflows(Row row)
    {
        if (row.Cells.Length <= columns)
        {
            return false;
        }

        return row.Cells.Length != _firstRowCells || row.Cells.Skip(columns).Any(cell => cell is not "");
    }

    private Row AsCut(Row row)
    {
        var damage =
            $"has {row.Cells.Length} of {columns} cells, so it was cut short or has a line break outside quotes";
        return row with { Damage = damage };
    }

    private Row AsOverflowing(Row row)
    {
        var damage =
            $"has {row.Cells.Length} cells for {columns} columns; "
            + "put double quotes around a value that holds the delimiter";
        return row with { Damage = damage };
    }
}
