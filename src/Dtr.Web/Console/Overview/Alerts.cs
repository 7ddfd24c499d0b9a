using Dtr.Core.Accounts;
using Dtr.Core.Operations;

namespace Dtr.Web.Console.Overview;

/// <summary>Finds what needs attention. Alerts of one kind are listed together.</summary>
internal static class Alerts
{
    private const int MostFailuresPerTarget = 5;

    // A nightly job that has missed a night.
    private static readonly TimeSpan StaleImport = TimeSpan.FromHours(36);

    public static List<Alert> Find(NodeStatus status, IReadOnlyList<TargetStatus> targets, DateTimeOffset now) =>
        [
            .. OfCluster(status),
            .. OfImports(status, now),
            .. OfAccess(targets),
            .. OfTargets(targets),
            .. OfDeliveries(targets),
        ];

    private static IEnumerable<Alert> OfCluster(NodeStatus status)
    {
        foreach (var problem in status.Problems)
        {
            yield return new Alert.Problem(problem.Message);
        }

        // A problem says these two with more detail, once they have lasted.
        if (status.NotReady is not null && !status.Problems.Any(IsUnfitness))
        {
            yield return new Alert.NotReady(status.NotReady);
        }

        if (status.Overdue != 0 && !status.Problems.Any(problem => problem.Kind == ProblemKind.TimersLate))
        {
            yield return new Alert.Overdue(status.Overdue);
        }

        foreach (var member in status.Members.Where(member => !member.Reachable))
        {
            yield return new Alert.Unreachable(member.Address);
        }
    }

    private static bool IsUnfitness(HealthProblem problem) =>
        problem.Kind is ProblemKind.DatabaseUnavailable or ProblemKind.JournalUnusable or ProblemKind.ClockWrong;

    private static IEnumerable<Alert> OfImports(NodeStatus status, DateTimeOffset now)
    {
        foreach (var source in status.Sources.Where(source => !source.Finished))
        {
            yield return new Alert.ImportUnfinished(source.Source, source.AsOf);
        }

        // A source that the node runs has a problem of its own for this, by its quiet-after.
        foreach (
            var source in status.Sources.ExceptBy(status.ConfiguredSources.Select(run => run.Source), source =>
                source.Source
            )
        )
        {
            if (source.ImportedAt is { } importedAt && now - importedAt > StaleImport)
            {
                yield return new Alert.ImportStale(source.Source, importedAt);
            }
        }

        foreach (var source in status.Sources.Where(source => source.Rejected > 0))
        {
            yield return new Alert.RowsRejected(source.Source, source.Rejected);
        }
    }

    /// <summary>Where someone may have kept access that has ended.</summary>
    private static IEnumerable<Alert> OfAccess(IReadOnlyList<TargetStatus> targets)
    {
        foreach (var target in targets.Where(target => target.StillEnabled > 0))
        {
            yield return new Alert.StillEnabled(target.Name, target.StillEnabled);
        }

        foreach (var target in targets)
        {
            if (target.Braked is not null)
            {
                yield return new Alert.TargetBraked(target.Name, target.Braked);
            }
        }

        foreach (var target in targets)
        {
            if (target.Orphaned is not null)
            {
                yield return new Alert.TargetOrphaned(target.Name, target.Orphaned);
            }
        }

        foreach (var target in targets)
        {
            if (target.Comparison is not null)
            {
                yield return new Alert.ComparisonStopped(target.Name, target.Comparison);
            }
        }
    }

    private static IEnumerable<Alert> OfTargets(IReadOnlyList<TargetStatus> targets)
    {
        foreach (var target in targets)
        {
            if (target.Paused is not null)
            {
                yield return new Alert.TargetPaused(target.Name, target.Paused);
            }
        }

        foreach (var target in targets)
        {
            if (target.CatchUp is not null)
            {
                yield return new Alert.TargetBehind(target.Name, target.CatchUp);
            }
        }
    }

    private static IEnumerable<Alert> OfDeliveries(IReadOnlyList<TargetStatus> targets)
    {
        foreach (var target in targets)
        {
            foreach (var failure in target.Failures.Take(MostFailuresPerTarget))
            {
                yield return new Alert.DeliveryFailing(target.Name, failure.Subject, failure.Cause);
            }
        }

        foreach (var target in targets.Where(target => target.Failing > MostFailuresPerTarget))
        {
            yield return new Alert.MoreFailing(target.Name, target.Failing - MostFailuresPerTarget);
        }
    }
}
