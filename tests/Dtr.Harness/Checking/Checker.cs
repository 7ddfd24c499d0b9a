using Dtr.Core.Subjects;

namespace Dtr.Harness.Checking;

/// <summary>
/// Judges a run by <see cref="BatchRule"/>, never by the product's core. A rule is a method that yields a sentence for
/// each violation. A new one goes in one of the two lists, and gets a damaged run in CheckerTests to show that it can
/// fail.
/// </summary>
internal static class Checker
{
    /// <summary>A held commit and a failover together, with room to spare.</summary>
    public static readonly TimeSpan MostLateness = TimeSpan.FromSeconds(60);

    private static readonly Func<SubjectEvidence, IEnumerable<string>>[] SubjectRules =
    [
        RecordsAreStoredOnce,
        ExportFollowsTheBatchRule,
        VersionsCountUp,
        FeedIsTheJournalsChanges,
        ChangesAreRightAndOnTime,
        OnlyACutRowIsMended,
        LateExitsWereSignalled,
    ];

    private static readonly Func<Evidence, IEnumerable<string>>[] RunRules = [AccountsMatchSubjects, VerifyIsClean];

    public static List<string> Violations(Evidence run)
    {
        var violations = new List<string>();
        foreach (var evidence in run.BySubject())
        {
            var found = SubjectRules.SelectMany(rule => rule(evidence));
            violations.AddRange(found.Select(violation => $"{evidence.Subject}: {violation}"));
        }

        violations.AddRange(RunRules.SelectMany(rule => rule(run)));
        return violations;
    }

    private static IEnumerable<string> RecordsAreStoredOnce(SubjectEvidence subject)
    {
        var stored = subject.Journal.SelectMany(row => row.Entry.Stored.Records).ToList();
        if (stored.Count != subject.Sent.Count || !stored.ToHashSet().SetEquals(subject.Sent))
        {
            yield return $"{subject.Sent.Count} records were acknowledged, "
                + $"and they are not stored once each ({stored.Count} are)";
        }
    }

    private static IEnumerable<string> ExportFollowsTheBatchRule(SubjectEvidence subject)
    {
        var expected = BatchRule.Describe(subject.Sent, subject.Run.Now);
        if (subject.Export is not [var state] || BatchRule.Describe(state) != expected)
        {
            yield return "the exported state is not that of the batch rule";
        }
    }

    private static IEnumerable<string> VersionsCountUp(SubjectEvidence subject)
    {
        var versions = subject.Feed.Select(change => change.Version);
        var expected = Enumerable.Range(1, subject.Feed.Count).Select(version => (long)version);
        if (!versions.SequenceEqual(expected))
        {
            yield return "versions have a gap or a repeat";
        }
    }

    private static IEnumerable<string> FeedIsTheJournalsChanges(SubjectEvidence subject)
    {
        // A change gets its cursor only when it is read.
        var fed = subject.Feed.Select(change => change with { Cursor = "" });
        var journaled = Enumerable.Range(0, subject.Journal.Count).Select(subject.ChangeAt).OfType<Change>();
        if (!fed.SequenceEqual(journaled))
        {
            yield return "the feed is not the journal's changes";
        }
    }

    // After each row, what was announced must be right for that moment, and must not have stayed wrong for long before
    // the next.
    private static IEnumerable<string> ChangesAreRightAndOnTime(SubjectEvidence subject)
    {
        var journal = subject.Journal;
        var known = new List<FactRecord>();
        var state = State.Initial;
        for (var index = 0; index < journal.Count; index++)
        {
            var (entry, writtenAt) = journal[index];
            known.AddRange(entry.Stored.Records);

            // A subject that is set aside can only be held, as the feed last showed it.
            var expected = subject.WasSetAsideAt(index)
                ? BatchRule.DescribeHeld(state)
                : BatchRule.DescribeWithoutSchedule(known, entry.Horizon);
            var announced = BatchRule.Describe(entry.Change?.State ?? state);
            state = subject.ChangeAt(index)?.State ?? state;

            if (entry.Horizon > writtenAt || entry.Change?.DueAt > writtenAt)
            {
                yield return "a timer fired early";
            }

            if (announced != expected)
            {
                yield return "a change announced the wrong state";
            }

            var isLast = index == journal.Count - 1;
            var overdueBy = isLast ? subject.Run.Now : journal[index + 1].WrittenAt - MostLateness;
            var overdue = known
                .Select(record => record.EffectiveAt)
                .Where(due => due > entry.Horizon && due <= overdueBy);
            if (overdue.Any(due => announced != BatchRule.DescribeWithoutSchedule(known, due)))
            {
                yield return "a timer was missed";
            }
        }
    }

    private static IEnumerable<string> OnlyACutRowIsMended(SubjectEvidence subject)
    {
        var mends = subject.Journal.Select(row => row.Entry.Mend).OfType<Mend>().ToList();
        if (subject.Cut is null)
        {
            if (mends.Count > 0)
            {
                yield return "it was mended, though no row was damaged";
            }
        }
        else if (mends is not [{ Restored: [var restored], Discarded: [] }] || restored != subject.Cut.SequenceNumber)
        {
            yield return "its damaged row was not restored by one mend";
        }
    }

    private static IEnumerable<string> LateExitsWereSignalled(SubjectEvidence subject)
    {
        foreach (var exit in FiredExit.AllOf(subject).Where(exit => exit.IsLate))
        {
            var meanwhile = subject.Run.Health.Where(sample => sample.At > exit.OwedSince && sample.At <= exit.FiredAt);
            if (!meanwhile.Any(sample => sample.ShowsTrouble || sample.SetsAside(subject.Subject)))
            {
                yield return $"its exit was {exit.Lateness.TotalSeconds:0.0} s late, and no health signal said so";
            }
        }
    }

    private static IEnumerable<string> AccountsMatchSubjects(Evidence run)
    {
        var accounts = run.Accounts.ToLookup(account => account.ExternalId);
        foreach (var state in run.Export)
        {
            if (!Matches(state, [.. accounts[state.Subject]]))
            {
                yield return $"{state.Subject}: its account at the target differs";
            }
        }
    }

    private static bool Matches(SubjectState state, TargetAccount[] accounts)
    {
        if (!state.Active)
        {
            return accounts is [] or [{ Active: false }];
        }

        return accounts is [{ Active: true } account] && account.Department == state.Attributes["department"];
    }

    private static IEnumerable<string> VerifyIsClean(Evidence run)
    {
        if (run.VerifyExit != 0)
        {
            yield return "dtr verify found differences";
        }
    }
}
