using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Storage.Accounts;

/// <summary>Each subject's last deactivation that passed a target's brake. One that a sync allowed is not counted.</summary>
internal static class BrakeTable
{
    public static async Task<bool> HasPassedAsync(Session session, string target, SubjectVersion change)
    {
        const string sql = "SELECT count(*) FROM dtr_brake WHERE target = $1 AND subject = $2 AND version = $3";
        return await session.NumberAsync(sql, target, change.Subject, change.Version) > 0;
    }

    public static async Task<long> CountSinceAsync(Session session, string target, DateTimeOffset time) =>
        await session.NumberAsync(
            "SELECT count(*) FROM dtr_brake WHERE target = $1 AND counted_at > $2",
            target,
            time.UtcTicks
        ) ?? 0;

    public static Task AddAsync(
        Session session,
        string target,
        IReadOnlyCollection<SubjectVersion> changes,
        DateTimeOffset? countedAt
    )
    {
        const string sql = """
            INSERT INTO dtr_brake (target, subject, version, counted_at) {rows}
            ON CONFLICT (target, subject) DO UPDATE SET version = excluded.version, counted_at = excluded.counted_at
            """;
        return session.ExecuteEachAsync(
            sql,
            changes.Column(_ => target),
            changes.Column(change => change.Subject),
            changes.Column(change => change.Version),
            changes.Column(_ => countedAt?.UtcTicks ?? 0)
        );
    }

    public static Task StopCountingAsync(Session session, string target) =>
        session.ExecuteAsync("UPDATE dtr_brake SET counted_at = 0 WHERE target = $1 AND counted_at > 0", target);
}
