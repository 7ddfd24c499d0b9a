using Dtr.Core.Subjects;

namespace Dtr.Harness.Checking;

/// <summary>What was sent, and what the cluster holds and says at <paramref name="Now"/>.</summary>
internal sealed record Evidence(
    List<FactRecord> Acknowledged,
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
            new(subject, [.. sent[subject]], [.. journals[subject]], [.. feeds[subject]], [.. exports[subject]], Now);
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
    DateTimeOffset Now
);

/// <param name="WrittenAt">The journal plugin's own time stamp, which the subject's code has no hand in.</param>
internal sealed record StoredEntry(Entry Entry, DateTimeOffset WrittenAt);

internal sealed record TargetAccount(string ExternalId, bool Active, string Department);
