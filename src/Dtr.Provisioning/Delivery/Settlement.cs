using Dtr.Core.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Stores what came of a round's attempts, inside the caller's transaction: the evidence, the standings, the links, and
/// what is left to do.
/// </summary>
/// <param name="isRestrained">Whether a change that was withheld would be again.</param>
internal sealed class Settlement(Session session, TargetSettings target, DateTimeOffset now, bool isRestrained)
{
    private readonly OutboxRules _rules = new(target, now);
    private readonly List<OutboxRow> _rows = [];
    private readonly List<DeliveryRow> _evidence = [];
    private readonly Dictionary<string, AccountReport> _reports = [];

    public async Task StoreAsync(IReadOnlyCollection<AttemptResult> results)
    {
        var stored = await OutboxTable.OfAsync(session, target.Name, results.Column(result => result.Attempt.Subject));
        var rows = stored.ToDictionary(row => row.Subject);
        foreach (var result in results)
        {
            await SettleAsync(result, rows.GetValueOrDefault(result.Attempt.Subject));
        }

        await OutboxTable.UpsertAsync(session, target.Name, _rows);
        await DeliveryTable.AddAsync(session, _evidence);
        await StoreStandingsAsync();
        await StoreLinksAsync();
        await CatchUpWithManagersAsync(results);
    }

    private async Task SettleAsync(AttemptResult result, OutboxRow? row)
    {
        if (row is null || row.Claim != result.Attempt.Claim)
        {
            if (_rules.AfterTakeover(row, result.Attempt) is { } inDoubt)
            {
                _rows.Add(inDoubt);
            }

            return;
        }

        _evidence.AddRange(Evidence.Of(result, row, target.Name));
        if (result.Report is { } report)
        {
            _reports.Add(row.Subject, report);
        }

        if (result is not AttemptResult.Delivered)
        {
            _rows.Add(_rules.AfterNoDelivery(row, result, isRestrained));
        }
        else if (OutboxRules.AfterDelivery(row, result.Attempt) is { } leftToDo)
        {
            _rows.Add(leftToDo);
        }
        else
        {
            await OutboxTable.DeleteAsync(session, target.Name, row.Subject);
        }
    }

    private async Task StoreStandingsAsync()
    {
        var seen = _reports.Values.Select(report => report.Standing).OfType<Standing>().ToList();
        var earlier = await StandingTable.OfAsync(session, target.Name, seen.Column(standing => standing.Subject));
        var standings = seen.ConvertAll(standing => standing.After(earlier.GetValueOrDefault(standing.Subject)));
        await StandingTable.UpsertAsync(session, target.Name, standings);
    }

    // A link that an operator has changed meanwhile stays.
    private async Task StoreLinksAsync()
    {
        var links = new Links(session, target, now);
        foreach (var (subject, report) in _reports.Where(pair => pair.Value.Link != pair.Value.StoredLink))
        {
            await links.TryReplaceAsync(subject, report.StoredLink, report.Link);
        }
    }

    // A manager's account may have been linked after the attempt had looked for it. A subject that was not delivered
    // has its own time for the next attempt.
    private async Task CatchUpWithManagersAsync(IReadOnlyCollection<AttemptResult> results)
    {
        var delivered = results.OfType<AttemptResult.Delivered>().Select(result => result.Attempt.Subject).ToHashSet();
        var managed = _reports
            .Where(pair => delivered.Contains(pair.Key) && pair.Value is { Standing.Manager: not null, Link: not null })
            .ToList();
        var managers = managed.Select(pair => pair.Value.Standing?.Manager).OfType<string>().ToHashSet();
        var links = await AccountTable.OfAsync(session, target.Name, managers);
        var outdated = managed.Where(pair =>
            links.GetValueOrDefault(pair.Value.Standing?.Manager ?? "") is { } link
            && link.Account != pair.Value.ManagerAccount
            && pair.Value.Standing?.Account == pair.Value.Link?.Account
        );
        await new Outbox(session, target, now).LookAgainAsync([.. outdated.Select(pair => pair.Key)]);
    }
}
