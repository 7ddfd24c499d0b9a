using Dtr.Core.Subjects;

namespace Dtr.Harness.Checking;

/// <summary>What was sent, and what the cluster holds and says at <paramref name="Now"/>.</summary>
/// <param name="CutRows">Each was restored later, so <paramref name="Journal"/> has it whole.</param>
internal sealed record Evidence(
    List<FactRecord> Acknowledged,
    IReadOnlyDictionary<FactRecord, DateTimeOffset> FirstSentAt,
    List<CutRow> CutRows,
    List<HealthSample> Health,
    List<StoredEntry> Journal,
    List<SubjectState> Export,
    List<Change> Feed,
    List<TargetAccount> Accounts,
    int VerifyExit,
    DateTimeOffset Now
)
{
    /// <summary>Covers every subject that was sent, stored, announced or exported, even if only one of these.</summary>
    public List<SubjectEvidence> BySubject()
    {
        var sent = Acknowledged.Distinct().ToLookup(record => record.Subject);
        var journals = Journal.ToLookup(row => row.Entry.Subject);
        var feeds = Feed.ToLookup(change => change.Subject);
        var exports = Export.ToLookup(state => state.Subject);
        var subjects = Keys(sent).Union(Keys(journals)).Union(Keys(feeds)).Union(Keys(exports));
        return [.. subjects.Select(Of)];

        SubjectEvidence Of(string subject) =>
            new(subject, [.. sent[subject]], [.. journals[subject]], [.. feeds[subject]], [.. exports[subject]], this);
    }

    private static IEnumerable<string> Keys<T>(ILookup<string, T> lookup) => lookup.Select(group => group.Key);
}

/// <summary>One subject's share of the evidence.</summary>
/// <param name="Sent">The acknowledged records, without replays.</param>
/// <param name="Export">One state, if all is well.</param>
internal sealed record SubjectEvidence(
    string Subject,
    List<FactRecord> Sent,
    List<StoredEntry> Journal,
    List<Change> Feed,
    List<SubjectState> Export,
    Evidence Run
)
{
    /// <summary>Null unless a fault damaged this subject's journal.</summary>
    public CutRow Cut => Run.CutRows.Find(row => row.Subject == Subject);

    /// <summary>Whether the row at this index came after one that was cut short, and before the mend.</summary>
    public bool WasSetAsideAt(int index) =>
        index > Cut?.Index && !Journal.Take(index + 1).Any(row => row.Entry.Mend is not null);

    /// <summary>The change that the row at this index owes the feed. One cut while it was pending owes none.</summary>
    public Change ChangeAt(int index) =>
        Cut is { WasPending: true } && index == Cut.Index ? null : Journal[index].Entry.Change;
}

/// <summary>A journal row that a fault cut short, and restored before it ran <c>dtr mend</c>.</summary>
/// <param name="WasPending">Whether the projector had yet to see it.</param>
internal sealed record CutRow(string Subject, int SequenceNumber, bool WasPending)
{
    /// <summary>Its place in its subject's journal.</summary>
    public int Index => SequenceNumber - 1;
}

/// <param name="WrittenAt">The journal plugin's own time stamp, which the subject's code has no hand in.</param>
internal sealed record StoredEntry(Entry Entry, DateTimeOffset WrittenAt);

internal sealed record TargetAccount(string ExternalId, bool Active, string Department);
