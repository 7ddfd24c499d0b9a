using Dtr.Actors.Hosting;
using Dtr.Core.Accounts;
using Dtr.Core.Operations;
using Dtr.Core.Subjects;
using Dtr.Web.Console.Upcoming;
using Dtr.Web.Requests;

namespace Dtr.Web.Console.Overview;

internal static class OverviewLoader
{
    private const int NextActions = 8;

    public static async Task<OverviewModel> LoadAsync(HttpContext context, DateTimeOffset now)
    {
        var node = context.Node();
        var cancellation = context.RequestAborted;
        var status = await node.Status.GetAsync(cancellation);
        if (!status.Problems.Any(HoldsUpQueries))
        {
            try
            {
                return await LoadWholeAsync(node, status, now, cancellation);
            }
            catch (DtrException)
            {
                // This is the page that says what is wrong, so it must not fail with the rest.
                status = await node.Status.GetAsync(cancellation);
            }
        }

        return ModelOf(status, targets: [], now) with
        {
            LacksFigures = true,
        };
    }

    private static bool HoldsUpQueries(HealthProblem problem) =>
        problem.Kind
            is ProblemKind.DatabaseUnavailable
                or ProblemKind.FiguresUnreadable
                or ProblemKind.WorkerStalled
                or ProblemKind.ProjectorBehind;

    private static async Task<OverviewModel> LoadWholeAsync(
        NodeFeatures node,
        NodeStatus status,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        var people = await node.People.GetSummaryAsync(cancellation);
        var targets = await node.Targets.ListAsync(cancellation);
        var next = await node.Feed.GetUpcomingWithEffectsAsync(new UpcomingQuery(Limit: NextActions), cancellation);
        return ModelOf(status, targets, now) with
        {
            Counts = TilesOf(people.Counts),
            Next = [.. next.Items.Select(UpcomingRow.Of)],
            LatestChanges = people.LatestChanges,
        };
    }

    private static OverviewModel ModelOf(NodeStatus status, IReadOnlyList<TargetStatus> targets, DateTimeOffset now) =>
        new(
            Counts: [],
            HasPeople: status.Subjects > 0,
            Alerts: Alerts.Find(status, targets, now),
            Next: [],
            LatestChanges: [],
            Targets: [.. targets.Select(RowOf)],
            Members: [.. status.Members.Select(member => RowOf(member, status.Node))],
            Database: status.Database
        );

    private static CountTile[] TilesOf(PeopleCounts counts) =>
        [
            new("access", "Have access", counts.Active),
            new("held", "On hold", counts.Held),
            new("suspended", "Suspended", counts.Suspended),
            new("none", "Not started", counts.NotStarted),
            new("terminated", "Terminated", counts.Terminated),
        ];

    private static TargetRow RowOf(TargetStatus target) =>
        new(
            target.Name,
            target.Type,
            ConditionOf(target),
            target.StillEnabled,
            target.Drifted,
            target.Failing,
            target.Backlog,
            target.OldestWaiting
        );

    private static TargetCondition ConditionOf(TargetStatus target) =>
        target switch
        {
            { Orphaned: not null } => TargetCondition.Orphaned,
            { Paused: not null } => TargetCondition.Paused,
            { Braked: not null } => TargetCondition.Braked,
            { StillEnabled: > 0 } => TargetCondition.StillEnabled,
            { Failing: > 0 } => TargetCondition.Failing,
            { Comparison: not null } => TargetCondition.ComparisonStopped,
            { Drifted: > 0 } => TargetCondition.Drifted,
            _ => TargetCondition.Running,
        };

    private static MemberRow RowOf(ClusterMember member, string thisNode) =>
        new(member.Address, member.Status, member.Reachable, IsThisNode: member.Address == thisNode);
}
