using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>Finds the rows that one person has with one identity. They repeat each other, or are in conflict.</summary>
/// <param name="columns">The mapped ones. Rows that differ only in the others say the same.</param>
internal sealed class DuplicateRows(int capacity, int[] columns)
{
    private readonly Dictionary<RowKey, Row> _first = new(capacity);
    private readonly HashSet<int> _repeats = [];
    private readonly Dictionary<int, int> _conflicts = [];

    public void Add(Row row, string subject, string identity)
    {
        var key = new RowKey(subject, identity);
        if (_first.TryAdd(key, row))
        {
            return;
        }

        var first = _first[key];
        if (Array.TrueForAll(columns, column => row[column] == first[column]))
        {
            _repeats.Add(row.Number);
        }
        else
        {
            _conflicts[row.Number] = first.Number;
            _conflicts.TryAdd(first.Number, row.Number);
        }
    }

    public bool RepeatsEarlierRow(Row row) => _repeats.Contains(row.Number);

    /// <summary>The number of a row with the same identity and other values, if there is one.</summary>
    public int? ConflictOf(Row row) => _conflicts.TryGetValue(row.Number, out var other) ? other : null;

    private readonly record struct RowKey(string Subject, string Identity);
}
