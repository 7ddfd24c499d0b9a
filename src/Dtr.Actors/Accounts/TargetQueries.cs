using Dtr.Actors.Requests;
using Dtr.Core.Formats;
using Dtr.Protocol.Subjects;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Accounts;

/// <summary>Reports on targets and steers them, all through the database, so that any node can answer.</summary>
internal sealed class TargetQueries(Database database, Projection projection, IReadOnlyList<TargetSettings> targets)
{
    private const int MostFailures = 200;
    private const int PageRows = 2000;

    public async Task<Wire.TargetList> ListAsync(Wire.TargetsRequest request, CancellationToken cancellation)
    {
        if (request.HasRetry)
        {
            await database.WriteAsync(
                WriteLock.Delivery,
                session => RetryAsync(session, Named(request.Retry).Name),
                cancellation
            );
        }

        await projection.CatchUpAsync(cancellation);
        return new() { Targets = { await StatusAsync(cancellation) } };
    }

    public async Task<List<Wire.TargetStatus>> StatusAsync(CancellationToken cancellation) =>
        [
            .. await Task.WhenAll(
                targets.Select(target => database.ReadAsync(session => StatusAsync(session, target), cancellation))
            ),
        ];

    public Task<Wire.SyncPage> SyncAsync(Wire.SyncRequest request, CancellationToken cancellation)
    {
        var (target, after, job) = (
            Named(request.Target),
            Arguments.Position(request.After),
            request.Job ?? throw new DtrException("The sync names no job.")
        );
        return target.Scim is null
                ? throw new DtrException($"{Text.Quote(target.Name)} is a webhook, which has no accounts to compare.")
            : request.IsPoll ? database.ReadAsync(PageAsync, cancellation)
            : database.WriteAsync(WriteLock.Delivery, PageAsync, cancellation);

        async Task<Wire.SyncPage> PageAsync(Session session)
        {
            var current = (await TargetTable.GetAsync(session, target.Name)).Sync;
            if (current?.Id != job.Id)
            {
                await TargetTable.SetSyncAsync(
                    session,
                    target.Name,
                    current = request.IsPoll
                        ? throw new DtrException("Another sync of this target has replaced this one.")
                        : job
                );
            }

            var drift = current.Done ? await TargetTable.DriftAsync(session, target.Name, after, PageRows) : [];
            return new()
            {
                Job = current,
                Drift = { drift },
                More = drift.Count == PageRows,
            };
        }
    }

    public async Task<Wire.DeliveriesPage> DeliveriesAsync(Wire.DeliveriesQuery query, CancellationToken cancellation)
    {
        var (subject, after) = (Arguments.Id("subject", query.Subject), Arguments.Cursor(query.After));
        await projection.CatchUpAsync(cancellation);
        return await database.ReadAsync(session => DeliveriesAsync(session, subject, after), cancellation);
    }

    private static async Task<Wire.TargetStatus> StatusAsync(Session session, TargetSettings target)
    {
        // In this order, a change that moves from the feed to the outbox in between is counted twice and never missed.
        var row = await TargetTable.GetAsync(session, target.Name);
        var (unread, next) = (
            await ChangeTable.HeadAsync(session) - row.Cursor,
            (await ChangeTable.AfterAsync(session, row.Cursor, subject: null, limit: 1)).Changes
        );
        var (backlog, oldest, failing, needPerson) = await OutboxTable.TotalsAsync(session, target.Name);
        var failures = failing == 0 ? [] : await OutboxTable.FailuresAsync(session, target.Name, MostFailures);
        var status = new Wire.TargetStatus
        {
            Name = target.Name,
            Type = target.Type.Word(),
            Backlog = backlog + unread,
            Failing = failing,
            NeedsPerson = needPerson,
        };
        status.Failures.AddRange(
            failures.Select(failed => new Wire.TargetFailure
            {
                Subject = failed.Subject,
                Cause = failed.Failure,
                Attempts = failed.Attempts,
                RetryAt = failed.RetryAt.UtcTicks,
                NeedsPerson = failed.NeedsPerson,
            })
        );

        if ((oldest ?? next.FirstOrDefault()?.RecordedAt) is { } since)
        {
            status.OldestWaiting = since.UtcTicks;
        }

        if ((row.Fingerprint == target.Fingerprint ? row.PauseReason : TargetSettings.Superseded) is { } reason)
        {
            status.Paused = reason;
        }

        if (row.CatchUp != CatchUp.Done)
        {
            status.CatchUp = row.CatchUpNote
                ?? (row.CatchUp == CatchUp.Due ? "It is under way." : $"It waits for dtr targets sync {target.Name}.");
        }

        return status;
    }

    private static async Task RetryAsync(Session session, string target)
    {
        await OutboxTable.RetryAsync(session, target, Lane.FailedDeactivation, exceptForPerson: false);
        await OutboxTable.RetryAsync(session, target, Lane.FailedOther, exceptForPerson: false);
        await TargetTable.PauseAsync(session, target, reason: null);
    }

    private async Task<Wire.DeliveriesPage> DeliveriesAsync(Session session, string subject, long after)
    {
        var (changes, more) = await ChangeTable.AfterAsync(session, after, subject, PageRows);
        var page = changes.ConvertAll(change =>
            (Change: change, Wire: new Wire.DeliveredChange { Change = change.ToWire() })
        );
        var waiting = new List<(string Target, TargetRow Row, OutboxRow? Outbox)>();
        foreach (var target in targets)
        {
            waiting.Add(
                (
                    target.Name,
                    await TargetTable.GetAsync(session, target.Name),
                    (await OutboxTable.OfAsync(session, target.Name, [subject])).FirstOrDefault()
                )
            );
        }

        var settled = (
            changes is []
                ? []
                : await DeliveryTable.OfAsync(
                    session,
                    subject,
                    changes.Min(change => change.Version),
                    changes.Max(change => change.Version)
                )
        ).ToLookup(row => row.Version);
        foreach (var (change, wire) in page)
        {
            wire.Deliveries.AddRange(
                settled[change.Version]
                    .Select(row => new Wire.Delivery
                    {
                        Target = row.Target,
                        Outcome = row.Outcome.Word(),
                        At = row.At.UtcTicks,
                    })
            );
            foreach (
                var (target, row, outbox) in waiting.Where(other =>
                    !settled[change.Version].Any(row => row.Target == other.Target)
                )
            )
            {
                if (Arguments.Cursor(change.Cursor) > row.Cursor || change.Version > outbox?.Delivered)
                {
                    wire.Deliveries.Add(
                        (outbox?.Failure is { Length: > 0 } own ? own : row.PauseReason) is { } cause
                            ? new Wire.Delivery
                            {
                                Target = target,
                                Outcome = "waiting",
                                Failure = cause,
                            }
                            : new Wire.Delivery { Target = target, Outcome = "waiting" }
                    );
                }
            }
        }

        return new() { Changes = { page.Select(change => change.Wire) }, More = more };
    }

    private TargetSettings Named(string name) =>
        targets.FirstOrDefault(target => target.Name == name)
        ?? throw new DtrException(
            $"There is no target {Text.Quote(name)}. {(targets.Count == 0 ? "Add one under dtr.targets, in the node's --config file" : $"There is: {string.Join(", ", targets.Select(target => target.Name))}")}."
        );
}
