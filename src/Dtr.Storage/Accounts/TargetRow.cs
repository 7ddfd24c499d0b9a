using Dtr.Core.Accounts;

namespace Dtr.Storage.Accounts;

/// <summary>Whether a target has been given the subjects that were there before it. The numbers are on disk.</summary>
internal enum CatchUp
{
    Done = 0,
    Due = 1,
    WaitsForPerson = 2,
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
    public bool IsPausedAt(DateTimeOffset time) => PausedUntil > time;
}
