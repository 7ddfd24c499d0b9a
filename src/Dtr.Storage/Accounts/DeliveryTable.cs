using System.Data.Common;
using Dtr.Core.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Accounts;

internal sealed record DeliveryRow(
    string Subject,
    string Target,
    long Version,
    DateTimeOffset At,
    DeliveryOutcome Outcome
)
{
    public AccountAction? Action { get; init; }

    public string? Account { get; init; }

    public string? By { get; init; }
}

/// <summary>The evidence of what each target was told, and when. Rows are only ever added.</summary>
internal static class DeliveryTable
{
    public static Task AddAsync(Session session, IReadOnlyCollection<DeliveryRow> rows) =>
        session.ExecuteEachAsync(
            """
            INSERT INTO dtr_deliveries (subject, target, version, settled_at, outcome, action, account, decided_by) {rows}
            ON CONFLICT DO NOTHING
            """,
            rows.Column(row => row.Subject),
            rows.Column(row => row.Target),
            rows.Column(row => row.Version),
            rows.Column(row => row.At.UtcTicks),
            rows.Column(row => (int)row.Outcome),
            rows.Column(row => (int?)row.Action ?? 0),
            rows.Column(row => row.Account ?? ""),
            rows.Column(row => row.By ?? "")
        );

    public static Task<List<DeliveryRow>> OfAsync(Session session, string subject, long firstVersion, long lastVersion)
    {
        const string sql = """
            SELECT subject, target, version, settled_at, outcome, nullif(action, 0), nullif(account, ''),
                nullif(decided_by, '')
            FROM dtr_deliveries
            WHERE subject = $1 AND version BETWEEN $2 AND $3
            ORDER BY target, settled_at
            """;
        return session.QueryAsync(sql, Read, subject, firstVersion, lastVersion);
    }

    /// <summary>For those of the subjects that the target has had any version of, the highest.</summary>
    public static async Task<Dictionary<string, long>> NewestAsync(
        Session session,
        string target,
        IReadOnlyCollection<string> subjects
    )
    {
        var sql = $$"""
            WITH asked (of_subject, at_target) AS ({rows})
            SELECT subject, max(version) FROM asked JOIN dtr_deliveries ON subject = of_subject AND target = at_target
            WHERE outcome NOT IN ({{(int)DeliveryOutcome.Partial}}, {{(int)DeliveryOutcome.Decided}})
            GROUP BY subject
            """;
        var versions = await session.QueryEachAsync(
            sql,
            row => KeyValuePair.Create(row.GetString(0), row.GetInt64(1)),
            subjects.Column(subject => subject),
            subjects.Column(_ => target)
        );
        return versions.ToDictionary();
    }

    private static DeliveryRow Read(DbDataReader row) =>
        new(
            Subject: row.GetString(0),
            Target: row.GetString(1),
            Version: row.GetInt64(2),
            At: row.Time(3),
            Outcome: (DeliveryOutcome)row.GetInt32(4)
        )
        {
            Action = row.IsDBNull(5) ? null : (AccountAction)row.GetInt32(5),
            Account = row.OptionalText(6),
            By = row.OptionalText(7),
        };
}
