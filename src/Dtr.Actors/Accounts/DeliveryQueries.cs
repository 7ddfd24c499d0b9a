using Dtr.Actors.Requests;
using Dtr.Core.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Accounts;

/// <summary>Each of a subject's changes, and what became of it at each target.</summary>
internal sealed class DeliveryQueries(
    Ingress ingress,
    Database database,
    Projection projection,
    IReadOnlyList<TargetSettings> targets
)
{
    private const int PageChanges = 2000;

    public async Task<List<DeliveredChange>> GetAllAsync(string subject, CancellationToken cancellation)
    {
        var changes = new List<DeliveredChange>();
        var after = "";
        while (after is not null)
        {
            var page = await GetPageAsync(subject, after, cancellation);
            changes.AddRange(page.Items);
            after = page.Next;
        }

        return changes;
    }

    public Task<Page<DeliveredChange>> GetPageAsync(string subject, string after, CancellationToken cancellation) =>
        ingress.QueryAsync(
            async deadline =>
            {
                var id = Arguments.Id("subject", subject);
                var cursor = Arguments.FeedCursor(after);
                await projection.CatchUpAsync(deadline);
                return await database.ReadAsync(session => ReadPageAsync(session, id, cursor), deadline);
            },
            cancellation
        );

    private static DeliveredChange WithDeliveries(
        Change change,
        IEnumerable<DeliveryRow> evidence,
        List<TargetProgress> progress
    )
    {
        var deliveries = evidence
            .Select(row => new Delivery(row.Target, row.Outcome, row.At, Failure: null)
            {
                Action = row.Action,
                Account = row.Account,
                By = row.By,
            })
            .ToList();
        foreach (var target in progress)
        {
            var isSettled = deliveries.Exists(delivery =>
                delivery.Target == target.Name
                && delivery.Outcome is not (DeliveryOutcome.Partial or DeliveryOutcome.Decided)
            );
            if (!isSettled && target.IsBehindOn(change))
            {
                deliveries.Add(new Delivery(target.Name, DeliveryOutcome.Waiting, At: null, target.DescribeObstacle()));
            }
        }

        return new DeliveredChange(change, deliveries);
    }

    private async Task<Page<DeliveredChange>> ReadPageAsync(Session session, string subject, long cursor)
    {
        var changes = await ChangeTable.AfterAsync(session, cursor, subject, PageChanges);
        if (changes.Items.Count == 0)
        {
            return new Page<DeliveredChange>([], Next: null);
        }

        // Before the evidence, so that a change that is settled in between is not missed by both.
        var progress = await ReadProgressAsync(session, subject);

        var firstVersion = changes.Items.Min(change => change.Version);
        var lastVersion = changes.Items.Max(change => change.Version);
        var rows = await DeliveryTable.OfAsync(session, subject, firstVersion, lastVersion);
        var evidence = rows.ToLookup(row => row.Version);

        var delivered = changes.Items.Select(change => WithDeliveries(change, evidence[change.Version], progress));
        return new Page<DeliveredChange>([.. delivered], changes.Next);
    }

    private async Task<List<TargetProgress>> ReadProgressAsync(Session session, string subject)
    {
        var progress = new List<TargetProgress>();
        foreach (var target in targets)
        {
            var row = await TargetTable.GetAsync(session, target.Name);
            var outbox = await OutboxTable.OfAsync(session, target.Name, [subject]);
            progress.Add(new TargetProgress(target, row, outbox.FirstOrDefault()));
        }

        return progress;
    }
}
