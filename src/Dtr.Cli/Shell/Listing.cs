using Spectre.Console;
using Text = Dtr.Core.Formats.Text;

namespace Dtr.Cli.Shell;

/// <summary>A list of any length, as JSON Lines or as a table. The first rows set the widths, so the rest can stream.</summary>
internal sealed class Listing<T>(Terminal terminal, string whenEmpty, string[] headers, Func<T, Cell[]> cells)
{
    private const int MeasuredRows = 500;
    private const int WidestColumn = 48;
    private readonly List<Cell[]> _held = [];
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

        _held.Add(cells(item));
        if (_held.Count == MeasuredRows)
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
        while (true)
        {
            var next = source.MoveNextAsync();
            if (!next.IsCompleted)
            {
                Flush();
            }

            if (!await next)
            {
                break;
            }

            Add(source.Current);
        }

        Finish();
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
        if (_widths is [] && _held.Count > 0)
        {
            _held.Insert(0, Array.ConvertAll(headers, header => new Cell(header, Tone.Strong)));
            _widths = [.. headers.Select((_, column) => Math.Min(WidestColumn, _held.Max(row => Width(row[column]))))];
        }

        foreach (var row in _held)
        {
            var last = Array.FindLastIndex(row, cell => cell.Text is not "");
            terminal.Line([
                .. row.Take(last + 1)
                    .SelectMany(
                        (cell, column) =>
                            new Cell[]
                            {
                                cell,
                                column == last ? "" : new string(' ', 2 + Math.Max(0, _widths[column] - Width(cell))),
                            }
                    ),
            ]);
        }

        _held.Clear();
        terminal.Flush();
    }

    private static int Width(Cell cell) => Text.Printable(cell.Text).GetCellWidth();
}
