using Spectre.Console;
using Text = Dtr.Core.Formats.Text;

namespace Dtr.Cli.Shell;

/// <summary>
/// A list of any length, as JSON Lines or as a table. The first rows set the widths, so the rest can stream.
/// </summary>
internal sealed class Listing<T>(Terminal terminal, string whenEmpty, string[] headers, Func<T, Cell[]> cells)
{
    private const int MeasuredRows = 500;
    private const int WidestColumn = 48;
    private const int ColumnGap = 2;

    private readonly List<Cell[]> _pendingRows = [];

    /// <summary>Empty until the header is printed.</summary>
    private int[] _widths = [];

    public long Count { get; private set; }

    public void Add(T item)
    {
        Count++;
        if (terminal.IsJson)
        {
            terminal.Json(item);
            return;
        }

        _pendingRows.Add(cells(item));
        if (_pendingRows.Count == MeasuredRows)
        {
            Flush();
        }
    }

    public void Print(IEnumerable<T> items)
    {
        foreach (var item in items)
        {
            Add(item);
        }

        Finish();
    }

    public async Task PrintAsync(IAsyncEnumerable<T> items)
    {
        await using var source = items.GetAsyncEnumerator();
        try
        {
            while (await MoveNextAsync(source))
            {
                Add(source.Current);
            }
        }
        finally
        {
            // The rows that came before a failure are still true.
            Flush();
        }

        Finish();
    }

    // What has come is shown before waiting for more, since with --follow the wait may be long.
    private ValueTask<bool> MoveNextAsync(IAsyncEnumerator<T> source)
    {
        var next = source.MoveNextAsync();
        if (!next.IsCompleted)
        {
            Flush();
        }

        return next;
    }

    private void Finish()
    {
        Flush();
        if (Count == 0 && !terminal.IsJson)
        {
            terminal.Line(whenEmpty);
        }
    }

    private void Flush()
    {
        if (_widths is [] && _pendingRows.Count > 0)
        {
            _pendingRows.Insert(0, Array.ConvertAll(headers, header => new Cell(header, Tone.Strong)));
            _widths = [.. Enumerable.Range(0, headers.Length).Select(ColumnWidth)];
        }

        foreach (var row in _pendingRows)
        {
            PrintRow(row);
        }

        _pendingRows.Clear();
        terminal.Flush();
    }

    // The line ends with its last cell that has text, so that it has no trailing spaces.
    private void PrintRow(Cell[] row)
    {
        var last = Array.FindLastIndex(row, cell => cell.Text is not "");
        var line = new List<Cell>();
        for (var column = 0; column <= last; column++)
        {
            line.Add(row[column]);
            if (column < last)
            {
                var padding = Math.Max(0, _widths[column] - Width(row[column]));
                line.Add(new string(' ', padding + ColumnGap));
            }
        }

        terminal.Line([.. line]);
    }

    private int ColumnWidth(int column) => Math.Min(WidestColumn, _pendingRows.Max(row => Width(row[column])));

    private static int Width(Cell cell) => Text.Printable(cell.Text).GetCellWidth();
}
