using Dtr.Web.Console.Charts;

namespace Dtr.Web.Console.Person;

/// <summary>Why one person has access or not, at any time and as it was known at any time.</summary>
/// <param name="LastChange">When access last began or ended, up to the viewpoint's horizon.</param>
/// <param name="NextChange">When it next begins or ends.</param>
/// <param name="StoredRecords">How many records there are, of which only the last may be shown.</param>
/// <param name="Accounts">Empty at any time but the present.</param>
/// <param name="HoldForm">Null if the caller may not place a hold, or is looking at another time.</param>
public sealed record PersonModel(
    SubjectState State,
    string? Name,
    Viewpoint Viewpoint,
    AccessChange? LastChange,
    AccessChange? NextChange,
    Chart Chart,
    IReadOnlyList<RecordRow> Records,
    int StoredRecords,
    IReadOnlyList<ChangeRow> Changes,
    IReadOnlyList<AccountRow> Accounts,
    HoldFormModel? HoldForm
)
{
    public const int MostRows = 300;
}

/// <summary>The time that is asked about, and the time by which records must have arrived. Null is now.</summary>
public sealed record Viewpoint(DateTimeOffset? At, DateTimeOffset? KnownAt, DateTimeOffset Now)
{
    public DateTimeOffset Horizon => At ?? Now;

    public bool IsPresent => At is null && KnownAt is null;
}

/// <summary>An instant at which access begins or ends, and the record that makes it so.</summary>
public sealed record AccessChange(DateTimeOffset At, NumberedRecord Cause);

/// <param name="Reason">The words that follow the verdict's badge.</param>
public sealed record RecordRow(int Number, ExplainedRecord Item, string Reason, IReadOnlyList<string> Warnings);

public sealed record ChangeRow(Change Change, IReadOnlyList<DeliveryLine> Deliveries);

public sealed record DeliveryLine(string Target, string Outcome, DateTimeOffset? At);

/// <param name="LastSeen">Null if the target has not been asked yet.</param>
/// <param name="Obstacle">That it waits or needs a person, or how it has drifted.</param>
/// <param name="StillEnabledSince">Null unless it is enabled though the person has no access.</param>
public sealed record AccountRow(
    string Target,
    string? Account,
    string Wanted,
    string? LastSeen,
    DateTimeOffset? CheckedAt,
    string? Obstacle,
    DateTimeOffset? StillEnabledSince
);

/// <param name="SourceHolds">The engagements that a source holds, in words.</param>
public sealed record HoldFormModel(bool IsHeldByOperator, IReadOnlyList<string> SourceHolds, string Proof);
