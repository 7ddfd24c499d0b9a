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
)
{
    /// <summary>The <see cref="Type"/> of a target that the settings no longer name.</summary>
    public const string RemovedType = "removed";

    /// <summary>The catch-up failed, or was stopped by the guard. <see cref="CatchUp"/> says how.</summary>
    public bool CatchUpStopped { get; init; }

    /// <summary>Why deactivations wait, if the brake is on.</summary>
    public string? Braked { get; init; }

    /// <summary>Why nothing is delivered to it, if the settings no longer name it.</summary>
    public string? Orphaned { get; init; }

    /// <summary>Why the last scheduled comparison failed, or was stopped by the guard.</summary>
    public string? Comparison { get; init; }

    /// <summary>Accounts that a comparison found to differ from their subjects, and that were left so.</summary>
    public long Drifted { get; init; }

    /// <summary>Those of them that are enabled, though their subject has no access.</summary>
    public long StillEnabled { get; init; }
}

/// <summary>A subject whose last attempt at a target failed.</summary>
/// <param name="RetryAt">Null if it is to be tried again at once.</param>
internal sealed record TargetFailure(
    string Subject,
    string Cause,
    int Attempts,
    DateTimeOffset? RetryAt,
    bool NeedsPerson
);
