namespace Dtr.Core.Reconciliation;

/// <summary>A subject's stored records, and the freshest of them for each fact.</summary>
internal sealed class FactIndex
{
    private readonly Dictionary<FactRecord, long> _submissionOf = [];
    private readonly Dictionary<string, int> _eventIdUses = [];
    private readonly Dictionary<string, FactRecord> _winners = [];

    // Nearly every subject has none.
    private HashSet<string>? _paddedFactIds;

    public int Count => _submissionOf.Count;

    public IEnumerable<FactRecord> Winners => _winners.Values;

    /// <summary>The fact ids that begin or end with a space.</summary>
    public IEnumerable<string> PaddedFactIds => _paddedFactIds ?? Enumerable.Empty<string>();

    public static bool IsPadded(string factId) => factId.AsSpan().Trim().Length < factId.Length;

    public void Add(FactRecord record, long submissionId = 0)
    {
        if (!_submissionOf.TryAdd(record, submissionId))
        {
            return;
        }

        _eventIdUses[record.EventId] = UsesOf(record.EventId) + 1;
        if (IsPadded(record.FactId))
        {
            _paddedFactIds ??= [];
            _paddedFactIds.Add(record.FactId);
        }

        if (record.Beats(WinnerOf(record.FactId)))
        {
            _winners[record.FactId] = record;
        }
    }

    /// <summary>The submission that stored an equal record, or null if the record is new.</summary>
    public long? SubmissionOf(FactRecord record) => _submissionOf.TryGetValue(record, out var id) ? id : null;

    /// <summary>How many different records carry the event id. More than one is a conflict.</summary>
    public int UsesOf(string eventId) => _eventIdUses.GetValueOrDefault(eventId);

    public FactRecord? WinnerOf(string factId) => _winners.GetValueOrDefault(factId);
}
