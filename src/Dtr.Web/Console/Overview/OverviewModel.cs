using Dtr.Web.Console.Upcoming;

namespace Dtr.Web.Console.Overview;

public sealed record OverviewModel(
    IReadOnlyList<CountTile> Counts,
    bool HasPeople,
    IReadOnlyList<Alert> Alerts,
    IReadOnlyList<UpcomingRow> Next,
    IReadOnlyList<Change> LatestChanges,
    IReadOnlyList<TargetRow> Targets,
    IReadOnlyList<MemberRow> Members,
    string Database
)
{
    /// <summary>Only the alerts and the members are known. The other lists are left empty.</summary>
    public bool LacksFigures { get; init; }
}

/// <param name="Filter">What the list of people is to show when the tile is followed.</param>
public sealed record CountTile(string Filter, string Name, long Count);

/// <summary>The gravest thing that is true of a target.</summary>
public enum TargetCondition
{
    Running,
    Drifted,
    ComparisonStopped,
    Failing,
    StillEnabled,
    Braked,
    Paused,
    Orphaned,
}

public sealed record TargetRow(
    string Name,
    string Type,
    TargetCondition Condition,
    long StillEnabled,
    long Drifted,
    long Failing,
    long Backlog,
    DateTimeOffset? OldestWaiting
);

public sealed record MemberRow(string Address, string Status, bool IsReachable, bool IsThisNode);
