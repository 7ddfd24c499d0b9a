using Dtr.Storage.Databases;

namespace Dtr.Storage.Accounts;

/// <summary>The accounts that an operator has said are not a subject's.</summary>
internal static class DisownedTable
{
    /// <summary>The accounts' ids, by subject.</summary>
    public static async Task<ILookup<string, string>> OfAsync(
        Session session,
        string target,
        IReadOnlyCollection<string> subjects
    )
    {
        const string sql = """
            WITH asked (at_target, of_subject) AS ({rows})
            SELECT subject, account FROM asked JOIN dtr_disowned ON target = at_target AND subject = of_subject
            """;
        var rows = await session.QueryEachAsync(
            sql,
            row => KeyValuePair.Create(row.GetString(0), row.GetString(1)),
            subjects.Column(_ => target),
            subjects.Column(subject => subject)
        );
        return rows.ToLookup(row => row.Key, row => row.Value);
    }

    public static Task AddAsync(Session session, string target, string subject, string account) =>
        session.ExecuteAsync(
            "INSERT INTO dtr_disowned VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
            target,
            subject,
            account
        );

    public static Task DeleteAsync(Session session, string target, string subject, string account) =>
        session.ExecuteAsync(
            "DELETE FROM dtr_disowned WHERE target = $1 AND subject = $2 AND account = $3",
            target,
            subject,
            account
        );
}
