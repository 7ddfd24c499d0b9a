using Dtr.Provisioning.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Plans for every subject from one listing of a target's accounts, and changes nothing. What the listing cannot show is
/// asked of the target.
/// </summary>
internal sealed class Survey(
    AccountTarget target,
    Database database,
    bool overrulesOthers,
    CancellationToken cancellation
)
{
    private const int PageSubjects = 1000;

    // With more than these, the trouble is the target's, and the survey fails.
    private const int MostUnreadSubjects = 10;

    private readonly AccountPlanner _planner = new(target.Connector.Policy, overrulesOthers);

    // For a listing that shows no external ids: who carries each id that was searched for, and each such account's id.
    private readonly Dictionary<string, Account[]> _carriers = [];
    private readonly Dictionary<string, string> _revealedIds = [];

    /// <summary>Returns how many accounts the target has.</summary>
    public async Task<int> FillAsync(DriftReport report)
    {
        var listing = await target.Connector.ListAsync(cancellation);
        await new Projection(database).CatchUpAsync(cancellation);
        if (!listing.Shows(AccountKey.ExternalId))
        {
            await RevealIdsAsync(report.SeenAt);
        }

        var unread = 0;
        await foreach (var changes in ReadSubjectsAsync())
        {
            try
            {
                report.Add(await PlanAsync(changes, listing, report.SeenAt));
            }
            catch (TargetException fault) when (fault.IsAboutOneAccount && unread < MostUnreadSubjects)
            {
                unread++;
                report.AddUnread(changes, fault.Message);
            }
        }

        return listing.Count;
    }

    // Before any plan, or one subject could claim by its name an account that carries another's id.
    private async Task RevealIdsAsync(DateTimeOffset listedAt)
    {
        var unread = 0;
        await foreach (var changes in ReadSubjectsAsync().Where(changes => changes.Link is null))
        {
            try
            {
                await RevealIdAsync(new DesiredAccount(changes, target.Connector.Policy).ExternalId, listedAt);
            }
            catch (TargetException fault) when (fault.IsAboutOneAccount && unread < MostUnreadSubjects)
            {
                // Its own plan asks again, and reports the trouble.
                unread++;
            }
        }
    }

    private async Task RevealIdAsync(string id, DateTimeOffset listedAt)
    {
        var search = new AccountQuestion.Search(AccountKey.ExternalId, id, Need.Certain);
        var carriers = await AskPatientlyAsync(search, listedAt);
        _carriers[id] = [.. carriers.Select(carrier => carrier with { Document = null })];
        foreach (var carrier in carriers)
        {
            _revealedIds[carrier.Id] = id;
        }
    }

    private Account Revealed(Account account) =>
        account.ExternalId is null && _revealedIds.TryGetValue(account.Id, out var id)
            ? account with
            {
                ExternalId = id,
            }
            : account;

    private async IAsyncEnumerable<SubjectChanges> ReadSubjectsAsync()
    {
        var after = "";
        while (after is not null)
        {
            var page = await database.ReadAsync(session => ReadPageAsync(session, after), cancellation);
            foreach (var changes in page.Items)
            {
                yield return changes;
            }

            after = page.Next;
        }
    }

    private async Task<Page<SubjectChanges>> ReadPageAsync(Session session, string after)
    {
        var subjects = await SubjectTable.AfterAsync(session, after, PageSubjects);
        return new Page<SubjectChanges>(
            await SubjectReader.ReadAsync(session, target.Settings.Name, subjects),
            subjects.LastOrDefault()
        );
    }

    private async Task<AccountPlan> PlanAsync(SubjectChanges changes, AccountListing listing, DateTimeOffset listedAt)
    {
        var seen = new Sightings();
        while (true)
        {
            var plan = _planner.Plan(changes, seen);
            switch (seen.Unanswered)
            {
                case null:
                    return plan;
                case SubjectQuestion question:
                    seen.Answer(question, await target.Subjects.AnswerAsync(question, changes, cancellation));
                    break;
                case AccountQuestion question:
                    var accounts = Recall(question, listing);
                    if (accounts is null)
                    {
                        accounts = await AskPatientlyAsync(question, listedAt);
                        RequireListed(question, accounts, changes, listedAt);
                    }

                    seen.Answer(question, [.. accounts.Select(Revealed)]);
                    break;
            }
        }
    }

    /// <summary>Null if the target must be asked.</summary>
    private IReadOnlyList<Account>? Recall(AccountQuestion question, AccountListing listing) =>
        question switch
        {
            AccountQuestion.ById byId when listing.ById(byId.Id) is { } listed => [listed],
            AccountQuestion.Search search when CanAnswer(listing, search) => listing.Find(search.Key, search.Value),
            AccountQuestion.Search { Key: AccountKey.ExternalId } search => _carriers.GetValueOrDefault(search.Value),
            _ => null,
        };

    // A server can cut a listing off with no sign of it. Searching for whoever is missing keeps them before the guard.
    private static bool CanAnswer(AccountListing listing, AccountQuestion.Search search) =>
        listing.Shows(search.Key) && (!listing.MayBeCutOff || listing.Find(search.Key, search.Value).Count > 0);

    // Starting over at each rate limit could use up every allowance on the listing.
    private async Task<IReadOnlyList<Account>> AskPatientlyAsync(AccountQuestion question, DateTimeOffset listedAt)
    {
        const int mostWaits = 10;
        for (var waits = 0; ; waits++)
        {
            try
            {
                return await target.AskAsync(question, listedAt, cancellation);
            }
            catch (TargetPausedException paused)
                when (paused.Pause is Pause.RateLimit limit
                    && limit.Length <= TimeSpan.FromMinutes(1)
                    && waits < mostWaits
                )
            {
                await Task.Delay(limit.Length, target.Clock, cancellation);
            }
        }
    }

    // Some servers list only enabled accounts, which hides nothing from the guard.
    private static void RequireListed(
        AccountQuestion question,
        IReadOnlyList<Account> accounts,
        SubjectChanges changes,
        DateTimeOffset listedAt
    )
    {
        var wasThere = changes.Standing is null || changes.Standing.CheckedAt < listedAt;
        if (
            question is AccountQuestion.ById byId
            && byId.Id == changes.Link?.Account
            && wasThere
            && accounts is [{ Active: true }]
        )
        {
            throw new TargetException($"the listing lacks the enabled account {byId.Id}, so it was cut off");
        }
    }
}
