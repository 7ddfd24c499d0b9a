using Dtr.Storage.Databases;

namespace Dtr.Storage.Accounts;

/// <summary>The links: which account at a target is whose.</summary>
internal static class AccountTable
{
    /// <summary>For those of the subjects that have a link, the account's id.</summary>
    public static async Task<Dictionary<string, string>> OfAsync(
        Session session,
        string target,
        IReadOnlyCollection<string> subjects
    )
    {
        const string sql = """
            WITH asked (at_target, of_subject) AS ({rows})
            SELECT subject, account FROM asked JOIN dtr_accounts ON target = at_target AND subject = of_subject
            """;
        var links = await session.QueryEachAsync(
            sql,
            row => KeyValuePair.Create(row.GetString(0), row.GetString(1)),
            subjects.Column(_ => target),
            subjects.Column(subject => subject)
        );
        return links.ToDictionary();
    }

    public static Task<string?> OwnerAsync(Session session, string target, string account) =>
        session.TextAsync("SELECT subject FROM dtr_accounts WHERE target = $1 AND account = $2", target, account);

    /// <summary>Replaces the subject's link, and any other subject's link to that account.</summary>
    /// <param name="account">Null if the subject has none.</param>
    public static async Task SetAsync(Session session, string target, string subject, string? account)
    {
        await session.ExecuteAsync("DELETE FROM dtr_accounts WHERE target = $1 AND subject = $2", target, subject);
        if (account is null)
        {
            return;
        }

        const string sql = """
            INSERT INTO dtr_accounts VALUES ($1, $2, $3)
            ON CONFLICT (target, account) DO UPDATE SET subject = excluded.subject
            """;
        await session.ExecuteAsync(sql, target, subject, account);
    }
}
