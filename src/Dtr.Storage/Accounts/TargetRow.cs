using Dtr.Core.Accounts;

namespace Dtr.Storage.Accounts;

/// <summary>Whether a target has been given the subjects that were there before it. The numbers are on disk.</summary>
internal enum CatchUp
{
    Done = 0,
    Due = 1,
    WaitsForPerson = 2,

    /// <summary>Until an operator's sync, no account that DTR did not make is touched.</summary>
    AwaitsFirstSync = 3,
}

/// <param name="Fingerprint">Of the server that the name stands for.</param>
/// <param name="Cursor">The feed up to here is in the outbox, or delivered.</param>
/// <param name="CatchUpNote">Why the catch-up failed, or was stopped.</param>
/// <param name="PauseReason">It stays after the pause has run out, until an attempt shows that all is well.</param>
/// <param name="Sync">The last one that an operator asked for.</param>
internal sealed record TargetRow(
    string Fingerprint,
    long Cursor,
    CatchUp CatchUp,
    string? CatchUpNote,
    DateTimeOffset PausedUntil,
    string? PauseReason,
    SyncJob? Sync
)
{
    /// <summary>When its accounts were last compared with their subjects. Null for a target of format 1.</summary>
    public DateTimeOffset? ComparedAt { get; init; }

    /// <summary>Why the last scheduled comparison failed, or was stopped.</summary>
    public string? CompareNote { get; init; }

    public DateTimeOffset? BrakedAt { get; init; }

    /// <param name="hasBrake">What the settings say now.</param>
    public bool IsBraked(bool hasBrake) => hasBrake && BrakedAt is not null;

    public bool IsPausedAt(DateTimeOffset time) => PausedUntil > time;
}
