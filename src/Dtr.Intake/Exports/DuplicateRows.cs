using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>Finds the rows that one person has with one identity. They repeat each other, or are in conflict.</summary>
internal sealed class DuplicateRows(int capacity)
{
    private readonly Dictionary<RowKey, FirstRow> _first = new(capacity);
    private readonly HashSet<int> _repeats = [];
    private readonly Dictionary<int, int> _conflicts = [];

    /// <param name="digest">Of all the row's cells.</param>
    public void Add(Row row, string subject, string identity, int digest)
    {
        var key = new RowKey(subject, identity);
        if (_first.TryAdd(key, new FirstRow(row.Number, digest)))
        {
            return;
        }

        var first = _first[key];
        if (first.Digest == digest)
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

    private readonly record struct FirstRow(int Number, int Digest);
}
