using Dtr.Core.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Accounts;

/// <summary>The links: which account at a target is whose.</summary>
internal static class AccountTable
{
    /// <summary>For those of the subjects that have a link.</summary>
    public static async Task<Dictionary<string, AccountLink>> OfAsync(
        Session session,
        string target,
        IReadOnlyCollection<string> subjects
    )
    {
        const string sql = """
            WITH asked (at_target, of_subject) AS ({rows})
            SELECT subject, account, origin FROM asked JOIN dtr_accounts ON target = at_target AND subject = of_subject
            """;
        var links = await session.QueryEachAsync(
            sql,
            row =>
                KeyValuePair.Create(row.GetString(0), new AccountLink(row.GetString(1), (LinkOrigin)row.GetInt32(2))),
            subjects.Column(_ => target),
            subjects.Column(subject => subject)
        );
        return links.ToDictionary();
    }

    public static Task<string?> OwnerAsync(Session session, string target, string account) =>
        session.TextAsync("SELECT subject FROM dtr_accounts WHERE target = $1 AND account = $2", target, account);

    public static async Task<bool> HasAnyAsync(Session session, string target)
    {
        const string sql = "SELECT subject FROM dtr_accounts WHERE target = $1 LIMIT 1";
        return await session.TextAsync(sql, target) is not null;
    }

    /// <summary>Replaces the subject's link, and any other subject's link to that account.</summary>
    /// <param name="link">Null if the subject has no account.</param>
    public static async Task SetAsync(Session session, string target, string subject, AccountLink? link)
    {
        await session.ExecuteAsync("DELETE FROM dtr_accounts WHERE target = $1 AND subject = $2", target, subject);
        if (link is null)
        {
            return;
        }

        const string sql = """
            INSERT INTO dtr_accounts (target, subject, account, origin) VALUES ($1, $2, $3, $4)
            ON CONFLICT (target, account) DO UPDATE SET subject = excluded.subject, origin = excluded.origin
            """;
        await session.ExecuteAsync(sql, target, subject, link.Account, (int)link.Origin);
    }

    /// <summary>Adds each link, by subject, unless its subject or its account has one.</summary>
    public static Task AddWhereFreeAsync(
        Session session,
        string target,
        IReadOnlyCollection<KeyValuePair<string, AccountLink>> links
    ) =>
        session.ExecuteEachAsync(
            "INSERT INTO dtr_accounts (target, subject, account, origin) {rows} ON CONFLICT DO NOTHING",
            links.Column(_ => target),
            links.Column(link => link.Key),
            links.Column(link => link.Value.Account),
            links.Column(link => (int)link.Value.Origin)
        );
}
