using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Accounts;

// The numbers are on disk.
internal enum CatchUp
{
    Done = 0,
    Due = 1,
    WaitsForPerson = 2,
}

/// <param name="Cursor">The feed up to here is in the outbox, or delivered.</param>
internal sealed record TargetRow(
    string Fingerprint,
    long Cursor,
    CatchUp CatchUp,
    string? CatchUpNote,
    DateTimeOffset PausedUntil,
    string? PauseReason,
    SyncJob? Sync
);

internal static class TargetTable
{
    /// <summary>A new target starts at the feed's head. So does one that now names another server, where the old accounts mean nothing.</summary>
    public static async Task RegisterAsync(Session session, string name, string fingerprint, CatchUp catchUp)
    {
        if (await session.TextAsync("SELECT fingerprint FROM dtr_targets WHERE name = $1", name) == fingerprint)
        {
            return;
        }

        var head = await ChangeTable.HeadAsync(session);
        await session.ExecuteAsync("DELETE FROM dtr_accounts WHERE target = $1", name);
        await session.ExecuteAsync(
            """
            INSERT INTO dtr_targets (name, fingerprint, cursor, catch_up) VALUES ($1, $2, $3, $4)
            ON CONFLICT (name) DO UPDATE SET fingerprint = excluded.fingerprint, catch_up = excluded.catch_up, catch_up_note = NULL, paused_until = 0, pause_reason = NULL
            """,
            name,
            fingerprint,
            head,
            (int)(head == 0 ? CatchUp.Done : catchUp)
        );
    }

    public static async Task<TargetRow> GetAsync(Session session, string name) =>
        (
            await session.QueryAsync(
                "SELECT cursor, catch_up, catch_up_note, paused_until, pause_reason, sync, fingerprint FROM dtr_targets WHERE name = $1",
                row => new TargetRow(
                    row.GetString(6),
                    row.GetInt64(0),
                    (CatchUp)row.GetInt32(1),
                    row.OptionalText(2),
                    row.Time(3),
                    row.OptionalText(4),
                    row.IsDBNull(5) ? null : Wire.SyncJob.Parser.ParseFrom(row.Bytes(5)).ToModel()
                ),
                name
            )
        )[0];

    public static Task<int> AdvanceAsync(Session session, string name, long cursor) =>
        session.ExecuteAsync("UPDATE dtr_targets SET cursor = $2 WHERE name = $1", name, cursor);

    /// <summary>With no reason, the target is resumed.</summary>
    public static Task<int> PauseAsync(Session session, string name, string? reason, DateTimeOffset until = default) =>
        session.ExecuteAsync(
            "UPDATE dtr_targets SET pause_reason = nullif($2, ''), paused_until = $3 WHERE name = $1",
            name,
            reason ?? "",
            until.UtcTicks
        );

    public static Task<int> SetCatchUpAsync(Session session, string name, CatchUp state, string note) =>
        session.ExecuteAsync(
            "UPDATE dtr_targets SET catch_up = $2, catch_up_note = nullif($3, '') WHERE name = $1 AND catch_up <> 0",
            name,
            (int)state,
            note
        );

    public static Task<int> SetSyncAsync(Session session, string name, SyncJob job) =>
        session.ExecuteAsync("UPDATE dtr_targets SET sync = $2 WHERE name = $1", name, job.ToWire().ToByteArray());

    public static async Task ReplaceDriftAsync(Session session, string name, IReadOnlyCollection<Drift> drift)
    {
        await session.ExecuteAsync("DELETE FROM dtr_drift WHERE target = $1", name);
        await session.ExecuteEachAsync(
            "INSERT INTO dtr_drift (target, subject, action, detail) {rows}",
            drift.Column(_ => name),
            drift.Column(row => row.Subject),
            drift.Column(row => row.Action.Word()),
            drift.Column(row => row.Detail)
        );
    }

    public static Task<List<Drift>> DriftAsync(Session session, string name, string after, int limit) =>
        session.QueryAsync(
            "SELECT subject, action, detail FROM dtr_drift WHERE target = $1 AND subject > $2 ORDER BY subject LIMIT $3",
            row => new Drift(
                row.GetString(0),
                Words.Parse<DriftAction>(row.GetString(1)) ?? DriftAction.Unknown,
                row.GetString(2)
            ),
            name,
            after,
            limit
        );
}
