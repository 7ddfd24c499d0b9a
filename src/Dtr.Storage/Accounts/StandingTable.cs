using System.Data.Common;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Accounts;

/// <param name="StillEnabled">Those of the drifted whose subject has no access.</param>
internal sealed record DriftTotals(long Drifted, long StillEnabled);

/// <summary>Each subject's account at each target, as it was last seen. An empty text stands for none.</summary>
internal static class StandingTable
{
    private const string Fields =
        "subject, version, checked_at, state, account, enabled_version, disabled_by_other, external_id, manager, drift, drift_detail";

    public static async Task<Dictionary<string, Standing>> OfAsync(
        Session session,
        string target,
        IReadOnlyCollection<string> subjects
    )
    {
        const string sql = $$"""
            WITH asked (at_target, of_subject) AS ({rows})
            SELECT {{Fields}} FROM asked JOIN dtr_standings ON target = at_target AND subject = of_subject
            """;
        var rows = await session.QueryEachAsync(
            sql,
            Read,
            subjects.Column(_ => target),
            subjects.Column(subject => subject)
        );
        return rows.ToDictionary(standing => standing.Subject);
    }

    /// <summary>The subjects whose accounts name this one as their manager.</summary>
    public static Task<List<string>> ReportsOfAsync(Session session, string target, string manager) =>
        session.QueryAsync(
            "SELECT subject FROM dtr_standings WHERE target = $1 AND manager = $2 AND manager <> ''",
            row => row.GetString(0),
            target,
            manager
        );

    /// <summary>Leaves out those whose deactivation the brake has counted since then.</summary>
    public static async Task<long> CountEnabledAsync(Session session, string target, DateTimeOffset notBrakedSince)
    {
        const string sql = """
            SELECT count(*) FROM dtr_standings s WHERE target = $1 AND state = $2 AND NOT EXISTS (
              SELECT 1 FROM dtr_brake b WHERE b.target = s.target AND b.subject = s.subject AND b.counted_at > $3
            )
            """;
        return await session.NumberAsync(sql, target, (int)AccountState.Enabled, notBrakedSince.UtcTicks) ?? 0;
    }

    public static async Task<DriftTotals> DriftAsync(Session session, string target)
    {
        const string sql =
            "SELECT count(*), count(CASE WHEN drift = $2 THEN 1 END) FROM dtr_standings WHERE target = $1 AND drift <> ''";
        var totals = await session.QueryAsync(
            sql,
            row => new DriftTotals(row.GetInt64(0), row.GetInt64(1)),
            target,
            DriftAction.Deactivate.Word()
        );
        return totals[0];
    }

    /// <summary>The first subjects after one whose account at the target is not known to be as it should.</summary>
    public static Task<List<string>> WithProblemsAsync(Session session, string target, string after, int limit)
    {
        const string sql = """
            SELECT p.subject FROM dtr_subjects p
            LEFT JOIN dtr_standings s ON s.target = $1 AND s.subject = p.subject
            LEFT JOIN dtr_outbox o ON o.target = $1 AND o.subject = p.subject
            WHERE p.subject > $2 AND p.version > 0
              AND (s.subject IS NULL OR s.version < p.version OR s.drift <> '' OR o.waiting_since > 0)
            ORDER BY p.subject LIMIT $3
            """;
        return session.QueryAsync(sql, row => row.GetString(0), target, after, limit);
    }

    public static Task UpsertAsync(Session session, string target, IReadOnlyCollection<Standing> standings)
    {
        const string sql = $$"""
            INSERT INTO dtr_standings (target, {{Fields}}) {rows}
            ON CONFLICT (target, subject) DO UPDATE SET
                version = excluded.version, checked_at = excluded.checked_at, state = excluded.state,
                account = excluded.account, enabled_version = excluded.enabled_version,
                disabled_by_other = excluded.disabled_by_other, external_id = excluded.external_id,
                manager = excluded.manager, drift = excluded.drift, drift_detail = excluded.drift_detail
            """;
        return session.ExecuteEachAsync(
            sql,
            standings.Column(_ => target),
            standings.Column(standing => standing.Subject),
            standings.Column(standing => standing.Version),
            standings.Column(standing => standing.CheckedAt.UtcTicks),
            standings.Column(standing => (int)standing.State),
            standings.Column(standing => standing.Account ?? ""),
            standings.Column(standing => standing.EnabledVersion),
            standings.Column(standing => standing.IsDisabledByOther ? 1 : 0),
            standings.Column(standing => standing.ExternalId ?? ""),
            standings.Column(standing => standing.Manager ?? ""),
            standings.Column(standing => standing.Drift?.Action.Word() ?? ""),
            standings.Column(standing => standing.Drift?.Detail ?? "")
        );
    }

    /// <summary>For the subjects that have no standing at the second target.</summary>
    public static Task CopyAsync(Session session, string from, string to)
    {
        const string sql = $"""
            INSERT INTO dtr_standings (target, {Fields})
            SELECT $2, {Fields} FROM dtr_standings WHERE target = $1
            ON CONFLICT DO NOTHING
            """;
        return session.ExecuteAsync(sql, from, to);
    }

    /// <summary>These subjects' accounts may be enabled, whoever disabled them.</summary>
    public static Task ForgetEnabledAsync(Session session, string target, IReadOnlyCollection<string> subjects) =>
        session.ExecuteEachAsync(
            "UPDATE dtr_standings SET enabled_version = 0, disabled_by_other = 0 WHERE (target, subject) IN ({rows})",
            subjects.Column(_ => target),
            subjects.Column(subject => subject)
        );

    private static string? TextOrNone(DbDataReader row, int ordinal) =>
        row.GetString(ordinal) is { Length: > 0 } text ? text : null;

    private static Standing Read(DbDataReader row) =>
        new(Subject: row.GetString(0), Version: row.GetInt64(1), CheckedAt: row.Time(2), (AccountState)row.GetInt32(3))
        {
            Account = TextOrNone(row, 4),
            EnabledVersion = row.GetInt64(5),
            IsDisabledByOther = row.GetInt32(6) != 0,
            ExternalId = TextOrNone(row, 7),
            Manager = TextOrNone(row, 8),
            Drift = Words.Parse<DriftAction>(row.GetString(9)) is { } action
                ? new Drift(row.GetString(0), action, row.GetString(10))
                : null,
        };
}
