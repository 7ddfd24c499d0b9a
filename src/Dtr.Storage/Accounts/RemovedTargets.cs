using Dtr.Storage.Databases;

namespace Dtr.Storage.Accounts;

/// <summary>
/// What becomes of the rows of a target that the settings no longer name. Its evidence always stays, under its own name.
/// </summary>
internal static class RemovedTargets
{
    private static readonly string[] AccountTables = ["dtr_accounts", "dtr_standings", "dtr_disowned", "dtr_brake"];

    public static async Task DropAsync(Session session, string name)
    {
        await ForgetAccountsAsync(session, name);
        await session.ExecuteAsync("DELETE FROM dtr_outbox WHERE target = $1", name);
        await session.ExecuteAsync("DELETE FROM dtr_drift WHERE target = $1", name);
        await session.ExecuteAsync("DELETE FROM dtr_targets WHERE name = $1", name);
    }

    public static async Task ForgetAccountsAsync(Session session, string name)
    {
        foreach (var table in AccountTables)
        {
            await session.ExecuteAsync($"DELETE FROM {table} WHERE target = $1", name);
        }
    }

    /// <summary>Gives one target all that another had yet to get. What was withheld stays so.</summary>
    public static async Task MoveBacklogAsync(Session session, string from, string to)
    {
        const string rows = """
            INSERT INTO dtr_outbox
            SELECT $2, subject, delivered, wanted, lane, waiting_since, CASE WHEN retry_at = $3 THEN retry_at ELSE 0 END,
                0, failure, needs_person, 0, doubt_until
            FROM dtr_outbox WHERE target = $1
            ON CONFLICT (target, subject) DO UPDATE SET delivered = excluded.delivered
            WHERE excluded.delivered < dtr_outbox.delivered
            """;
        await session.ExecuteAsync(rows, from, to, DateTimeOffset.MaxValue.UtcTicks);

        const string cursor = """
            UPDATE dtr_targets SET cursor = (SELECT min(cursor) FROM dtr_targets WHERE name IN ($1, $2)) WHERE name = $2
            """;
        await session.ExecuteAsync(cursor, from, to);
    }

    /// <summary>For two names of one server. What the new name has learnt by itself stays.</summary>
    public static async Task CopyAccountsAsync(Session session, string from, string to)
    {
        const string links = """
            INSERT INTO dtr_accounts (target, subject, account, origin)
            SELECT $2, subject, account, origin FROM dtr_accounts a WHERE target = $1 AND NOT EXISTS (
              SELECT 1 FROM dtr_disowned d WHERE d.target = $2 AND d.subject = a.subject AND d.account = a.account
            )
            ON CONFLICT DO NOTHING
            """;
        await session.ExecuteAsync(links, from, to);

        const string disowned = """
            INSERT INTO dtr_disowned
            SELECT $2, subject, account FROM dtr_disowned d WHERE target = $1 AND NOT EXISTS (
              SELECT 1 FROM dtr_accounts a WHERE a.target = $2 AND a.subject = d.subject AND a.account = d.account
            )
            ON CONFLICT DO NOTHING
            """;
        await session.ExecuteAsync(disowned, from, to);
        await StandingTable.CopyAsync(session, from, to);
    }
}
