namespace Dtr.Intake.Tables.Workbooks;

/// <summary>Puts a sheet's cells together into rows.</summary>
internal sealed class SheetRows
{
    private const string BareDay =
        "is a bare number among dates, in a workbook that counts days from 1904; format it as a date";

    private readonly string _file;
    private readonly SheetLayout _layout;
    private readonly CellValues _values;
    private readonly Action<string> _warn;
    private readonly MergedCells _merged;

    // The sheet's column for each of the table's.
    private readonly int[] _columns;
    private readonly CellValue[] _cells;
    private bool _hasWarnedOfBareDays;

    public SheetRows(string file, SheetLayout layout, CellValues values, TableOptions options)
    {
        _file = file;
        _layout = layout;
        _values = values;
        _warn = options.Warn;
        _columns = layout.TableColumns(hasHeader: options.KnowsHeader is not null);
        _cells = new CellValue[_columns.Length];
        _merged = new MergedCells(layout, _columns);
        TableLimits.RequireFewEnoughCells(file, layout.RowCount, _columns.Length);
    }

    /// <summary>The rows that have something of their own.</summary>
    public IEnumerable<Row> Of(IEnumerable<StoredCell> stored)
    {
        using var source = stored.GetEnumerator();
        var hasMore = source.MoveNext();
        while (hasMore)
        {
            var number = source.Current.Address.Row;
            Array.Fill(_cells, CellValue.Empty);
            while (hasMore && source.Current.Address.Row == number)
            {
                _cells[Array.BinarySearch(_columns, source.Current.Address.Column)] = ValueOf(source.Current);
                hasMore = source.MoveNext();
            }

            if (!Array.TrueForAll(_cells, cell => cell.IsEmpty))
            {
                _merged.Fill(number, _cells);
                yield return ToRow(number);
            }
        }
    }

    private CellValue ValueOf(StoredCell cell)
    {
        var value = _values.Of(cell);
        if (!_values.MayBeDayFrom1904(cell))
        {
            return value;
        }

        if (_layout.DateColumns.Contains(cell.Address.Column))
        {
            return value with { Fault = BareDay };
        }

        if (!_hasWarnedOfBareDays)
        {
            _hasWarnedOfBareDays = true;
            _warn(
                $"{_file} counts days from 1904, and row {cell.Address.Row} has the bare number {value.Text}. "
                    + "If that is a date, format its column as dates, since it could be four years off"
            );
        }

        return value;
    }

    private Row ToRow(int number)
    {
        Dictionary<int, string>? unreadable = null;
        for (var column = 0; column < _cells.Length; column++)
        {
            if (_cells[column].Fault is { } fault)
            {
                unreadable ??= [];
                unreadable.Add(column, fault);
            }
        }

        return new Row(number, Array.ConvertAll(_cells, cell => cell.Text))
        {
            UnreadableCells = unreadable,
            CountsFrom1904 = _values.CountsFrom1904,
        };
    }
}
