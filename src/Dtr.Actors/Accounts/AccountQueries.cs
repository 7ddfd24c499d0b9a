using Dtr.Actors.Requests;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Accounts;

/// <summary>Says what each account should be, and what it was when last seen. It asks no target.</summary>
internal sealed class AccountQueries(
    Ingress ingress,
    Database database,
    Projection projection,
    IReadOnlyList<TargetSettings> targets
)
{
    /// <summary>By subject, and then by target. A subject that has announced no change has no lines.</summary>
    public Task<Page<AccountLine>> GetPageAsync(AccountsQuery query, CancellationToken cancellation) =>
        ingress.QueryAsync(
            async deadline =>
            {
                Arguments.CheckPosition(query.After);
                List<TargetSettings> asked = query.Target is { } name
                    ? [targets.NamedWithAccounts(name)]
                    : [.. targets.Where(target => target.Connector.HasAccounts)];
                if (asked.Count == 0)
                {
                    return new Page<AccountLine>([], Next: null);
                }

                await projection.CatchUpAsync(deadline);
                return await database.ReadAsync(session => ReadPageAsync(session, query, asked), deadline);
            },
            cancellation
        );

    private static async Task<Page<AccountLine>> ReadPageAsync(
        Session session,
        AccountsQuery query,
        List<TargetSettings> asked
    )
    {
        var limit = Arguments.PageSize(query.Limit);
        var ids = await FindSubjectsAsync(session, query, asked, limit);
        var subjects = await SubjectTable.OfAsync(session, ids);

        var lines = new List<AccountLine>();
        foreach (var target in asked)
        {
            lines.AddRange(await ReadLinesAsync(session, target, subjects.FindAll(subject => subject.Version > 0)));
        }

        var wanted = lines
            .Where(line => !query.OnlyProblems || IsProblem(line))
            .OrderBy(line => line.Subject, Text.CodePointOrder);
        return new Page<AccountLine>([.. wanted], query.Subject is null && ids.Count == limit ? ids[^1] : null);
    }

    private static bool IsProblem(AccountLine line) =>
        line.Standing is AccountStanding.Waiting or AccountStanding.NeedsPerson || line.Cause is not null;

    private static async Task<List<string>> FindSubjectsAsync(
        Session session,
        AccountsQuery query,
        List<TargetSettings> asked,
        int limit
    )
    {
        if (query.Subject is { } subject)
        {
            return [Arguments.Id("subject", subject)];
        }

        if (!query.OnlyProblems)
        {
            return await SubjectTable.AfterAsync(session, query.After, limit);
        }

        var troubled = new SortedSet<string>(Text.CodePointOrder);
        foreach (var target in asked)
        {
            troubled.UnionWith(await StandingTable.WithProblemsAsync(session, target.Name, query.After, limit));
        }

        return [.. troubled.Take(limit)];
    }

    private static async Task<IEnumerable<AccountLine>> ReadLinesAsync(
        Session session,
        TargetSettings target,
        List<SubjectRow> subjects
    )
    {
        // The outbox comes first, so that a change that is settled in between still shows as waiting.
        var ids = subjects.ConvertAll(subject => subject.Subject);
        var row = await TargetTable.GetAsync(session, target.Name);
        var outbox = (await OutboxTable.OfAsync(session, target.Name, ids)).ToDictionary(waiting => waiting.Subject);
        var standings = await StandingTable.OfAsync(session, target.Name, ids);
        var links = await AccountTable.OfAsync(session, target.Name, ids);
        return subjects.Select(subject =>
            LineOf(
                new TargetProgress(target, row, outbox.GetValueOrDefault(subject.Subject)),
                subject,
                standings.GetValueOrDefault(subject.Subject),
                links.GetValueOrDefault(subject.Subject)
            )
        );
    }

    private static AccountLine LineOf(TargetProgress progress, SubjectRow subject, Standing? seen, AccountLink? link)
    {
        var account = link?.Account ?? seen?.Account;
        var withoutAccess =
            account is null || seen?.State == AccountState.None ? AccountState.None : AccountState.Disabled;
        var wanted = subject is { Status: Status.Active, Held: false } ? AccountState.Enabled : withoutAccess;

        var isWaiting = progress.Outbox?.WaitingSince is not null || seen is null || seen.Version < subject.Version;
        var standing = seen?.State switch
        {
            _ when progress.Outbox is { NeedsPerson: true } || seen?.Drift?.Action == DriftAction.NeedsPerson =>
                AccountStanding.NeedsPerson,
            _ when isWaiting => AccountStanding.Waiting,
            AccountState.Enabled => AccountStanding.Enabled,
            AccountState.Disabled => AccountStanding.Disabled,
            _ => AccountStanding.None,
        };
        var cause = isWaiting
            ? progress.DescribeObstacle() ?? (seen is null ? "it has not been looked at yet" : null)
            : seen?.Drift?.Describe();
        return new AccountLine(subject.Subject, progress.Name, account, wanted, standing, seen?.CheckedAt, cause)
        {
            LastSeen = seen?.State,
            WaitingSince = progress.Outbox?.WaitingSince ?? (seen?.Drift is null ? null : seen.CheckedAt),
        };
    }
}
