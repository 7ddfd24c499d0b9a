using Dtr.Core.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Accounts;

/// <summary>Works out how far each target is behind, from the feed and the outbox as they are now.</summary>
internal sealed class TargetStatusReader(Database database, IReadOnlyList<TargetSettings> targets)
{
    private const int MostFailures = 200;

    public async Task<IReadOnlyList<TargetStatus>> ReadAsync(CancellationToken cancellation)
    {
        var reads = targets.Select(target => database.ReadAsync(session => ReadAsync(session, target), cancellation));
        return await Task.WhenAll(reads);
    }

    private static async Task<TargetStatus> ReadAsync(Session session, TargetSettings target)
    {
        // In this order, a change that moves from the feed to the outbox in between is counted twice and never missed.
        var row = await TargetTable.GetAsync(session, target.Name);
        var unread = await ChangeTable.HeadAsync(session) - row.Cursor;
        var firstUnread = await ChangeTable.AfterAsync(session, row.Cursor, subject: null, limit: 1);
        var outbox = await OutboxTable.TotalsAsync(session, target.Name);
        var failures = outbox.Failing == 0 ? [] : await OutboxTable.FailuresAsync(session, target.Name, MostFailures);

        var unreadSince = firstUnread.Items is [var change, ..] ? change.RecordedAt : (DateTimeOffset?)null;
        return new TargetStatus(
            target.Name,
            target.Kind.Word,
            Backlog: outbox.Backlog + unread,
            OldestWaiting: outbox.Oldest ?? unreadSince,
            outbox.Failing,
            outbox.NeedPerson,
            Paused: row.Fingerprint == target.Fingerprint ? row.PauseReason : TargetSettings.Superseded,
            CatchUpNote(target, row),
            failures.ConvertAll(FailureOf)
        );
    }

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
