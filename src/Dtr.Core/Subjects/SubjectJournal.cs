using Dtr.Core.Reconciliation;

namespace Dtr.Core.Subjects;

/// <summary>All of one subject's entries, oldest first. Queries are answered from this, and wake no actor.</summary>
internal sealed record SubjectJournal(string Subject, List<Entry> Entries)
{
    public IEnumerable<FactRecord> Records => Entries.SelectMany(entry => entry.Stored.Records);

    /// <summary>The subject's own "now", which a slow clock cannot pull back.</summary>
    public DateTimeOffset HorizonAt(DateTimeOffset now) =>
        Entries is [.., var last] && last.Horizon > now ? last.Horizon : now;

    public SubjectJournal KnownAt(DateTimeOffset? time) =>
        time is null ? this : this with { Entries = Entries.FindAll(entry => entry.RecordedAt <= time) };

    public SubjectState StateAt(DateTimeOffset horizon) => Timeline.Of(Records).StateOf(Subject, horizon);
}
