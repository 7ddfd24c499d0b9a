using Dtr.Core.Subjects;

namespace Dtr.Harness.Checking;

/// <param name="WrittenAt">The journal plugin's own time stamp, which the subject's code has no hand in.</param>
internal sealed record StoredEntry(Entry Entry, DateTimeOffset WrittenAt);

internal sealed record TargetAccount(string ExternalId, bool Active, string Department);

/// <summary>What was sent, and what the cluster holds and says at <paramref name="Now"/>.</summary>
internal sealed record Evidence(
    List<FactRecord> Acknowledged,
    List<StoredEntry> Journal,
    List<SubjectState> Export,
    List<Change> Feed,
    List<TargetAccount> Accounts,
    int VerifyExit,
    DateTimeOffset Now
);

/// <summary>Judges a run by <see cref="BatchRule"/>, never by the product's core.</summary>
internal static class Checker
{
    /// <summary>A held commit and a failover together, with room to spare.</summary>
    public static readonly TimeSpan MostLateness = TimeSpan.FromSeconds(60);

    public static List<string> Violations(Evidence run)
    {
        var sent = run.Acknowledged.Distinct().ToLookup(record => record.Subject);
        var journals = run.Journal.ToLookup(row => row.Entry.Subject);
        var feeds = run.Feed.ToLookup(change => change.Subject);
        var states = run.Export.ToLookup(state => state.Subject);
        var accounts = run.Accounts.ToLookup(account => account.ExternalId);
        var subjects = new[]
        {
            sent.Select(g => g.Key),
            journals.Select(g => g.Key),
            feeds.Select(g => g.Key),
            states.Select(g => g.Key),
        }
            .SelectMany(keys => keys)
            .Distinct();
        return
        [
            .. subjects.SelectMany(subject =>
                Of([.. sent[subject]], [.. journals[subject]], [.. feeds[subject]], [.. states[subject]], run.Now)
                    .Select(fault => $"{subject}: {fault}")
            ),
            .. run
                .Export.Where(state => !Equals(state, [.. accounts[state.Subject]]))
                .Select(state => $"{state.Subject}: its account at the target differs"),
            .. run.VerifyExit == 0 ? [] : new[] { "dtr verify found differences" },
        ];
    }

    private static bool Equals(SubjectState state, TargetAccount[] accounts) =>
        state.Active
            ? accounts is [{ Active: true } account] && account.Department == state.Attributes["department"]
            : accounts is [] or [{ Active: false }];

    private static IEnumerable<string> Of(
        List<FactRecord> sent,
        List<StoredEntry> journal,
        List<Change> feed,
        List<SubjectState> export,
        DateTimeOffset now
    )
    {
        var stored = journal.SelectMany(row => row.Entry.Stored.Records).ToList();
        if (stored.Count != sent.Count || !stored.ToHashSet().SetEquals(sent))
        {
            yield return $"{sent.Count} records were acknowledged, and they are not stored once each ({stored.Count} are)";
        }

        if (export is not [var state] || BatchRule.Describe(state) != BatchRule.Describe(sent, now))
        {
            yield return "the exported state is not that of the batch rule";
        }

        if (
            !feed.Select(change => change.Version)
                .SequenceEqual(Enumerable.Range(1, feed.Count).Select(version => (long)version))
        )
        {
            yield return "versions have a gap or a repeat";
        }

        if (
            !feed.Select(change => change with { Cursor = "" })
                .SequenceEqual(journal.Select(row => row.Entry.Change).OfType<Change>())
        )
        {
            yield return "the feed is not the journal's changes";
        }

        foreach (var fault in Timing(journal, now))
        {
            yield return fault;
        }
    }

    // After each row, what was announced must be right for that moment, and must not have stayed wrong for long before the next.
    private static IEnumerable<string> Timing(List<StoredEntry> journal, DateTimeOffset now)
    {
        var (known, announced) = (new List<FactRecord>(), BatchRule.Describe(State.Initial));
        foreach (var (index, (entry, writtenAt)) in journal.Index())
        {
            known.AddRange(entry.Stored.Records);
            announced = entry.Change is null ? announced : BatchRule.Describe(entry.Change.State);
            if (entry.Horizon > writtenAt || entry.Change?.DueAt > writtenAt)
            {
                yield return "a timer fired early";
            }

            if (announced != StateAt(entry.Horizon))
            {
                yield return "a change announced the wrong state";
            }

            var overdueBefore = index + 1 < journal.Count ? journal[index + 1].WrittenAt - MostLateness : now;
            if (
                known.Any(record =>
                    record.EffectiveAt > entry.Horizon
                    && record.EffectiveAt <= overdueBefore
                    && StateAt(record.EffectiveAt) != announced
                )
            )
            {
                yield return "a timer was missed";
            }
        }

        string StateAt(DateTimeOffset time) =>
            BatchRule.Describe(known, time) is var line ? line[..line.LastIndexOf('[')] + "[]" : "";
    }
}
