using Dtr.Storage.Databases;

namespace Dtr.Storage.Accounts;

/// <summary>Which account at a SCIM target is whose.</summary>
internal static class AccountTable
{
    public static async Task<Dictionary<string, string>> OfAsync(
        Session session,
        string target,
        IReadOnlyCollection<string> subjects
    ) =>
        (
            await session.QueryEachAsync(
                "WITH asked (at_target, of_subject) AS ({rows}) SELECT subject, account FROM asked JOIN dtr_accounts ON target = at_target AND subject = of_subject",
                row => (row.GetString(0), row.GetString(1)),
                subjects.Column(_ => target),
                subjects.Column(subject => subject)
            )
        ).ToDictionary();

    public static Task<string?> OwnerAsync(Session session, string target, string account) =>
        session.TextAsync("SELECT subject FROM dtr_accounts WHERE target = $1 AND account = $2", target, account);

    /// <summary>Takes an account that is nobody's. Returns its owner afterwards.</summary>
    public static async Task<string?> TakeAsync(Session session, string target, string subject, string account) =>
        await OwnerAsync(session, target, account) ?? await SetAsync(session, target, subject, account);

    /// <summary>With no account, the subject has none.</summary>
    public static async Task<string> SetAsync(Session session, string target, string subject, string? account)
    {
        await session.ExecuteAsync("DELETE FROM dtr_accounts WHERE target = $1 AND subject = $2", target, subject);
        if (account is not null)
        {
            await session.ExecuteAsync(
                "INSERT INTO dtr_accounts VALUES ($1, $2, $3) ON CONFLICT (target, account) DO UPDATE SET subject = excluded.subject",
                target,
                subject,
                account
            );
        }

        return subject;
    }
}
