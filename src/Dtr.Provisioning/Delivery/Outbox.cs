using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Every step in the life of a target's outbox rows: added, due, claimed and settled.
/// Each is made inside the caller's transaction.
/// </summary>
internal sealed class Outbox(Session session, TargetSettings target, DateTimeOffset now)
{
    private static readonly Failure NotInFeed = new("its change is not in the feed; run dtr rebuild")
    {
        NeedsPerson = true,
    };

    private readonly OutboxRules _rules = new(target, now);

    /// <summary>Notes that the target needs these changes.</summary>
    /// <param name="evenIfDelivered">
    /// As a sync asks. Otherwise a change that the target has had, as a rebuilt feed may repeat, is left out.
    /// </param>
    public async Task AddAsync(IReadOnlyCollection<Change> changes, bool evenIfDelivered)
    {
        var subjects = changes.Select(change => change.Subject).ToHashSet();
        var rows = await RowsOfAsync(subjects);
        var newestDelivered = await DeliveryTable.NewestAsync(session, target.Name, subjects);
        foreach (var change in changes)
        {
            var delivered = newestDelivered.GetValueOrDefault(change.Subject);
            if (change.Version <= delivered && !evenIfDelivered)
            {
                continue;
            }

            var row = rows.GetValueOrDefault(change.Subject)
                ?? new OutboxRow(change.Subject, Delivered: Math.Max(change.Version - 1, delivered), Wanted: 0);
            var since = evenIfDelivered ? now : change.RecordedAt;
            rows[change.Subject] = _rules.AfterChange(row, change, since);
        }

        await OutboxTable.UpsertAsync(session, target.Name, rows.Values);
    }

    /// <summary>The rows whose turn it is, as many as may start beside the attempts that are under way.</summary>
    public async Task<List<OutboxRow>> DueAsync(IReadOnlyCollection<Attempt> underWay)
    {
        var busySubjects = underWay.Select(attempt => attempt.Subject).ToHashSet();
        var due = new List<OutboxRow>();
        foreach (var priority in Enum.GetValues<Priority>())
        {
            var places = FreePlaces(priority, underWay, due);
            if (places > 0)
            {
                // The rows that are under way are still due, and may come first.
                var rows = await OutboxTable.DueAsync(session, target.Name, priority, now, places + underWay.Count);
                due.AddRange(rows.Where(row => !busySubjects.Contains(row.Subject)).Take(places));
            }
        }

        return due;
    }

    /// <summary>
    /// Marks the rows before any request is sent, so that whoever finds a mark after a crash knows that a request may
    /// be under way.
    /// </summary>
    public async Task<List<Attempt>> ClaimAsync(List<OutboxRow> due)
    {
        var changes = await ChangesToDeliverAsync(due);
        var links = await AccountTable.OfAsync(session, target.Name, due.ConvertAll(row => row.Subject));

        var rows = new List<OutboxRow>();
        var attempts = new List<Attempt>();
        foreach (var row in due)
        {
            if (!changes.Contains(row.Subject))
            {
                rows.Add(_rules.AfterFailure(row, NotInFeed));
                continue;
            }

            var claimed = _rules.AfterClaim(row);
            var toDeliver = new SubjectChanges([.. changes[row.Subject]], links.GetValueOrDefault(row.Subject));
            rows.Add(claimed);
            attempts.Add(new Attempt(claimed.Claim, claimed.Priority, StartedAt: now, toDeliver));
        }

        await OutboxTable.UpsertAsync(session, target.Name, rows);
        return attempts;
    }

    /// <summary>Stores what came of attempts: the evidence, the links, and what is left to do.</summary>
    public async Task SettleAsync(IReadOnlyCollection<AttemptResult> results)
    {
        var rows = await RowsOfAsync(results.Column(result => result.Attempt.Subject));
        var settlement = new Settlement();
        foreach (var result in results)
        {
            await SettleAsync(result, rows.GetValueOrDefault(result.Attempt.Subject), settlement);
        }

        await OutboxTable.UpsertAsync(session, target.Name, settlement.Rows);
        await DeliveryTable.AddAsync(session, settlement.Evidence);
    }

    private static bool IsRetry(Priority priority) => priority is Priority.FailedDeactivation or Priority.FailedOther;

    // Rows that have failed before get only half of the places, so that they cannot crowd out the rest.
    private int FreePlaces(Priority priority, IReadOnlyCollection<Attempt> underWay, List<OutboxRow> chosen)
    {
        var free = target.Concurrency - underWay.Count - chosen.Count;
        if (!IsRetry(priority))
        {
            return free;
        }

        var retries = underWay.Count(attempt => IsRetry(attempt.Priority)) + chosen.Count(row => IsRetry(row.Priority));
        return Math.Min(free, (target.Concurrency / 2) - retries);
    }

    /// <summary>For an account, its subject's whole history. Otherwise, only the next change.</summary>
    private async Task<ILookup<string, Change>> ChangesToDeliverAsync(List<OutboxRow> rows)
    {
        if (target.Connector.HasAccounts)
        {
            return await ChangeTable.OfAsync(
                session,
                rows.ConvertAll(row => new SubjectVersion(row.Subject, Version: 0))
            );
        }

        var lastDelivered = rows.ConvertAll(row => new SubjectVersion(row.Subject, row.Delivered));
        var found = await ChangeTable.OfAsync(session, lastDelivered, most: 1);
        var next = found.SelectMany(changes => changes).ToList();
        foreach (var last in lastDelivered.Where(last => !found.Contains(last.Subject)))
        {
            next.AddRange(await NextAfterLostChangeAsync(last));
        }

        return next.ToLookup(change => change.Subject);
    }

    // A change in a journal row that was damaged before it was projected never reaches the feed, so waiting for it
    // would hold up every later one.
    private async Task<IEnumerable<Change>> NextAfterLostChangeAsync(SubjectVersion last)
    {
        if (!await DamageTable.WasEverDamagedAsync(session, last.Subject))
        {
            return [];
        }

        var later = await ChangeTable.OfAsync(session, [last]);
        return later[last.Subject].Take(1);
    }

    private async Task SettleAsync(AttemptResult result, OutboxRow? row, Settlement settlement)
    {
        if (row is null || row.Claim != result.Attempt.Claim)
        {
            if (_rules.AfterTakeover(row, result.Attempt) is { } inDoubt)
            {
                settlement.Rows.Add(inDoubt);
            }
        }
        else if (result is AttemptResult.Delivered delivered)
        {
            await SettleDeliveryAsync(delivered, row, settlement);
        }
        else
        {
            settlement.Rows.Add(_rules.AfterNoDelivery(row, result));
        }
    }

    private async Task SettleDeliveryAsync(AttemptResult.Delivered delivered, OutboxRow row, Settlement settlement)
    {
        settlement.Evidence.AddRange(_rules.EvidenceOf(row, delivered));
        await UpdateLinkAsync(delivered);
        if (OutboxRules.AfterDelivery(row, delivered.Attempt) is { } leftToDo)
        {
            settlement.Rows.Add(leftToDo);
        }
        else
        {
            await OutboxTable.DeleteAsync(session, target.Name, row.Subject);
        }
    }

    private async Task UpdateLinkAsync(AttemptResult.Delivered result)
    {
        if (result.Confirmation.AccountId != result.Attempt.Changes.LinkedAccountId)
        {
            await AccountTable.SetAsync(session, target.Name, result.Attempt.Subject, result.Confirmation.AccountId);
        }
    }

    private async Task<Dictionary<string, OutboxRow>> RowsOfAsync(IReadOnlyCollection<string> subjects)
    {
        var rows = await OutboxTable.OfAsync(session, target.Name, subjects);
        return rows.ToDictionary(row => row.Subject);
    }

    /// <summary>What a round's results leave to be written, in one statement for each table.</summary>
    private sealed class Settlement
    {
        public List<OutboxRow> Rows { get; } = [];

        public List<DeliveryRow> Evidence { get; } = [];
    }
}
