using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Accounts;

/// <summary>Works out how far each target is behind, from the feed and the outbox as they are now.</summary>
internal sealed class TargetStatusReader(Database database, IReadOnlyList<TargetSettings> targets)
{
    private const int MostFailures = 200;

    /// <summary>The targets of the settings, and then those that only the database still has.</summary>
    public Task<IReadOnlyList<TargetStatus>> ReadAsync(CancellationToken cancellation) =>
        database.ReadAsync(ReadAllAsync, cancellation);

    private async Task<IReadOnlyList<TargetStatus>> ReadAllAsync(Session session)
    {
        var statuses = new List<TargetStatus>();
        foreach (var target in targets)
        {
            statuses.Add(await ReadAsync(session, target));
        }

        foreach (var name in (await TargetTable.NamesAsync(session)).Except(targets.Select(target => target.Name)))
        {
            var status = await ReadBacklogAsync(session, name, await TargetTable.GetAsync(session, name));
            statuses.Add(status with { Orphaned = OrphanNote(name) });
        }

        return statuses;
    }

    private static async Task<TargetStatus> ReadAsync(Session session, TargetSettings target)
    {
        var row = await TargetTable.GetAsync(session, target.Name);
        var status = await ReadBacklogAsync(session, target.Name, row);
        var drift = await StandingTable.DriftAsync(session, target.Name);
        return status with
        {
            Type = target.Kind.Word,
            Paused = row.Fingerprint == target.Fingerprint ? row.PauseReason : TargetSettings.Superseded,
            CatchUp = CatchUpNote(target, row),
            CatchUpStopped = row is { CatchUp: not CatchUp.Done, CatchUpNote: not null },
            Braked = row.IsBraked(target.HasBrake) ? BrakeNote(target, row) : null,
            Comparison = row.CompareNote,
            Drifted = drift.Drifted,
            StillEnabled = drift.StillEnabled,
        };
    }

    private static async Task<TargetStatus> ReadBacklogAsync(Session session, string name, TargetRow row)
    {
        // In this order, a change that moves from the feed to the outbox in between is counted twice and never missed.
        var unread = await ChangeTable.HeadAsync(session) - row.Cursor;
        var firstUnread = await ChangeTable.AfterAsync(session, row.Cursor, subject: null, limit: 1);
        var outbox = await OutboxTable.TotalsAsync(session, name);
        var failures = outbox.Failing == 0 ? [] : await OutboxTable.FailuresAsync(session, name, MostFailures);

        var unreadSince = firstUnread.Items is [var change, ..] ? change.RecordedAt : (DateTimeOffset?)null;
        return new TargetStatus(
            name,
            TargetStatus.RemovedType,
            Backlog: outbox.Backlog + unread,
            OldestWaiting: outbox.Oldest ?? unreadSince,
            outbox.Failing,
            outbox.NeedPerson,
            Paused: null,
            CatchUp: null,
            failures.ConvertAll(FailureOf)
        );
    }

    private static string OrphanNote(string name) =>
        "The settings no longer name it, so it gets nothing. "
        + $"If it was renamed, run dtr targets move {name} NEW, and otherwise dtr targets drop {name}.";

    private static string BrakeNote(TargetSettings target, TargetRow row) =>
        $"At {Instants.Readable(row.BrakedAt ?? default)} the deactivations of one hour passed the guard, so the rest wait. "
        + $"See them with dtr targets sync {target.Name} --dry-run; if they are right, run it with --allow-deactivations N.";

    private static string? CatchUpNote(TargetSettings target, TargetRow row) =>
        row.CatchUp switch
        {
            CatchUp.Done => null,
            CatchUp.Due => row.CatchUpNote ?? "It is under way.",
            _ => row.CatchUpNote ?? $"It waits for dtr targets sync {target.Name}.",
        };

    private static TargetFailure FailureOf(OutboxRow row)
    {
        DateTimeOffset? retryAt = row.RetryAt == DateTimeOffset.MinValue ? null : row.RetryAt;
        return new TargetFailure(row.Subject, row.Failure, row.Attempts, retryAt, row.NeedsPerson);
    }
}
