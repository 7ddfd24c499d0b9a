namespace Dtr.Core.Accounts;

/// <summary>How far a target is behind, and what holds it up.</summary>
/// <param name="Type">The <c>type</c> of its settings. It is only ever shown.</param>
/// <param name="CatchUp">Why a new target does not have everyone yet.</param>
/// <param name="Failures">The first 200, and those that need a person first.</param>
internal sealed record TargetStatus(
    string Name,
    string Type,
    long Backlog,
    DateTimeOffset? OldestWaiting,
    long Failing,
    long NeedsPerson,
    string? Paused,
    string? CatchUp,
    IReadOnlyList<TargetFailure> Failures
);

/// <summary>A subject whose last attempt at a target failed.</summary>
/// <param name="RetryAt">Null if it is to be tried again at once.</param>
internal sealed record TargetFailure(
    string Subject,
    string Cause,
    int Attempts,
    DateTimeOffset? RetryAt,
    bool NeedsPerson
);
