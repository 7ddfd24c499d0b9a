using Dtr.Core.Reconciliation;

namespace Dtr.Core.Subjects;

/// <summary>All of one subject's entries, oldest first. Queries are answered from this, and wake no actor.</summary>
internal sealed record SubjectJournal(string Subject, List<Entry> Entries)
{
    /// <summary>Those that no operator has settled.</summary>
    public IReadOnlyList<DamagedRow> DamagedRows { get; private init; } = [];

    /// <summary>The last sequence number.</summary>
    public long RowCount { get; private init; }

    /// <summary>Whether part of the history is in doubt, so that no state follows from the rest.</summary>
    public bool IsSetAside => DamagedRows.Count > 0;

    public bool Exists => Entries.Count > 0 || IsSetAside;

    public IEnumerable<FactRecord> Records => Entries.SelectMany(entry => entry.Stored.Records);

    public static SubjectJournal Of(string subject, IEnumerable<JournalItem> items)
    {
        var entries = new List<Entry>();
        var damaged = new List<DamagedRow>();
        var rowCount = 0L;
        foreach (var item in items)
        {
            rowCount++;
            if (item is DamagedRow row)
            {
                damaged.Add(row);
            }

            if (item.Content is { } entry)
            {
                entries.Add(entry);
                damaged.RemoveAll(earlier => entry.Mend?.Settles(earlier) == true);
            }
        }

        return new SubjectJournal(subject, entries) { DamagedRows = damaged, RowCount = rowCount };
    }

    /// <summary>The subject's own "now", which a slow clock cannot pull back.</summary>
    public DateTimeOffset HorizonAt(DateTimeOffset now) =>
        Entries is [.., var last] && last.Horizon > now ? last.Horizon : now;

    public SubjectJournal KnownAt(DateTimeOffset? time) =>
        time is null ? this : this with { Entries = Entries.FindAll(entry => entry.RecordedAt <= time) };

    public SubjectState StateAt(DateTimeOffset horizon) => Timeline.Of(Records).StateOf(Subject, horizon);
}
