using System.Data.Common;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Protocol.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Accounts;

/// <summary>How each target stands. Every write must hold <see cref="WriteLock.Delivery"/>.</summary>
internal static class TargetTable
{
    /// <summary>
    /// A new target starts at the feed's head. One that now names another server keeps its place in the feed, but
    /// loses its links, since the old accounts mean nothing there.
    /// </summary>
    public static async Task RegisterAsync(
        Session session,
        string name,
        string fingerprint,
        CatchUp catchUp,
        DateTimeOffset now
    )
    {
        var storedFingerprint = await session.TextAsync("SELECT fingerprint FROM dtr_targets WHERE name = $1", name);
        if (storedFingerprint == fingerprint)
        {
            if (catchUp == CatchUp.Due && (await GetAsync(session, name)).CatchUp == CatchUp.AwaitsFirstSync)
            {
                await SetCatchUpAsync(session, name, CatchUp.Due, note: "");
            }

            return;
        }

        const string sql = """
            INSERT INTO dtr_targets (name, fingerprint, cursor, catch_up, compared_at) VALUES ($1, $2, $3, $4, $5)
            ON CONFLICT (name) DO UPDATE SET
                fingerprint = excluded.fingerprint, catch_up = excluded.catch_up, catch_up_note = NULL,
                paused_until = 0, pause_reason = NULL, compare_note = NULL, braked_at = NULL
            """;
        var head = await ChangeTable.HeadAsync(session);
        var hasNobodyToCatchUpWith = head == 0 && catchUp == CatchUp.Due;
        await RemovedTargets.ForgetAccountsAsync(session, name);
        await session.ExecuteAsync(
            sql,
            name,
            fingerprint,
            head,
            (int)(hasNobodyToCatchUpWith ? CatchUp.Done : catchUp),
            now.UtcTicks
        );
    }

    public static async Task<TargetRow> GetAsync(Session session, string name)
    {
        const string sql = """
            SELECT fingerprint, cursor, catch_up, catch_up_note, paused_until, pause_reason, sync,
                compared_at, compare_note, braked_at
            FROM dtr_targets WHERE name = $1
            """;
        var rows = await session.QueryAsync(sql, Read, name);
        return rows.FirstOrDefault()
            ?? throw new DtrException(
                $"The target {Text.Quote(name)} was moved or dropped, but this node's settings still name it. Restart the node."
            );
    }

    public static Task<List<string>> NamesAsync(Session session) =>
        session.QueryAsync("SELECT name FROM dtr_targets ORDER BY name", row => row.GetString(0));

    public static Task<List<string>> NamesOfServerAsync(Session session, string fingerprint) =>
        session.QueryAsync(
            "SELECT name FROM dtr_targets WHERE fingerprint = $1 ORDER BY name",
            row => row.GetString(0),
            fingerprint
        );

    /// <param name="at">Null if the comparison failed, and so is still due.</param>
    public static Task SetComparedAsync(Session session, string name, DateTimeOffset? at, string note)
    {
        const string sql = """
            UPDATE dtr_targets SET compared_at = coalesce(nullif($2, 0), compared_at), compare_note = nullif($3, '')
            WHERE name = $1
            """;
        return session.ExecuteAsync(sql, name, at?.UtcTicks ?? 0L, note);
    }

    /// <param name="brakedAt">Null releases the brake.</param>
    public static Task SetBrakeAsync(Session session, string name, DateTimeOffset? brakedAt) =>
        session.ExecuteAsync(
            "UPDATE dtr_targets SET braked_at = nullif($2, 0) WHERE name = $1",
            name,
            brakedAt?.UtcTicks ?? 0L
        );

    public static Task AdvanceAsync(Session session, string name, long cursor) =>
        session.ExecuteAsync("UPDATE dtr_targets SET cursor = $2 WHERE name = $1", name, cursor);

    public static Task PauseAsync(Session session, string name, string reason, DateTimeOffset until)
    {
        const string sql = "UPDATE dtr_targets SET pause_reason = $2, paused_until = $3 WHERE name = $1";
        return session.ExecuteAsync(sql, name, reason, until.UtcTicks);
    }

    public static Task ResumeAsync(Session session, string name) =>
        session.ExecuteAsync("UPDATE dtr_targets SET pause_reason = NULL, paused_until = 0 WHERE name = $1", name);

    /// <summary>A catch-up that is done stays done.</summary>
    public static Task SetCatchUpAsync(Session session, string name, CatchUp state, string note)
    {
        const string sql = """
            UPDATE dtr_targets SET catch_up = $2, catch_up_note = nullif($3, '')
            WHERE name = $1 AND catch_up <> 0
            """;
        return session.ExecuteAsync(sql, name, (int)state, note);
    }

    public static Task SetSyncAsync(Session session, string name, SyncJob job) =>
        session.ExecuteAsync("UPDATE dtr_targets SET sync = $2 WHERE name = $1", name, job.ToWire().ToByteArray());

    private static TargetRow Read(DbDataReader row) =>
        new(
            Fingerprint: row.GetString(0),
            Cursor: row.GetInt64(1),
            CatchUp: (CatchUp)row.GetInt32(2),
            CatchUpNote: row.OptionalText(3),
            PausedUntil: row.Time(4),
            PauseReason: row.OptionalText(5),
            Sync: row.IsDBNull(6) ? null : Wire.SyncJob.Parser.ParseFrom(row.Bytes(6)).ToModel()
        )
        {
            ComparedAt = row.OptionalTime(7),
            CompareNote = row.OptionalText(8),
            BrakedAt = row.OptionalTime(9),
        };
}
