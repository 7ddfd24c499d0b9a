using System.Data.Common;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Accounts;

/// <summary>What each target's last sync found.</summary>
internal static class DriftTable
{
    public static async Task ReplaceAsync(Session session, string target, IReadOnlyCollection<Drift> drift)
    {
        await session.ExecuteAsync("DELETE FROM dtr_drift WHERE target = $1", target);
        await session.ExecuteEachAsync(
            "INSERT INTO dtr_drift (target, subject, action, detail) {rows}",
            drift.Column(_ => target),
            drift.Column(row => row.Subject),
            drift.Column(row => row.Action.Word()),
            drift.Column(row => row.Detail)
        );
    }

    public static Task<List<Drift>> AfterAsync(Session session, string target, string subject, int limit)
    {
        const string sql = """
            SELECT subject, action, detail FROM dtr_drift
            WHERE target = $1 AND subject > $2
            ORDER BY subject LIMIT $3
            """;
        return session.QueryAsync(sql, Read, target, subject, limit);
    }

    private static Drift Read(DbDataReader row) =>
        new(
            Subject: row.GetString(0),
            Action: Words.Parse<DriftAction>(row.GetString(1)) ?? DriftAction.Unknown,
            Detail: row.GetString(2)
        );
}
