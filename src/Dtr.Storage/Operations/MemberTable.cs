using Dtr.Storage.Databases;

namespace Dtr.Storage.Operations;

/// <param name="Incarnation">Tells a node from an earlier one at the same address.</param>
internal sealed record MemberRow(string Incarnation, string Address, DateTime SeenAt);

/// <summary>Who is using a PostgreSQL database. It keeps a second cluster from forming on it.</summary>
internal static class MemberTable
{
    /// <summary>
    /// How far ahead a node that is starting dates its row, since it cannot renew it until it is a member.
    /// </summary>
    public static readonly TimeSpan TimeToStart = TimeSpan.FromSeconds(20);

    /// <summary>
    /// Removes the rows that a fast database clock dated further ahead than any node would. They would pass for living
    /// nodes until that time. A node that does live writes its row again within a second.
    /// </summary>
    public static Task RemoveMisdatedAsync(Session session) =>
        session.ExecuteAsync("DELETE FROM dtr_members WHERE seen_at > clock_timestamp() + $1", TimeToStart);

    /// <summary>Those that have renewed their row within the last five seconds, longest-serving first.</summary>
    public static Task<List<MemberRow>> LiveAsync(Session session)
    {
        const string sql = """
            SELECT incarnation, address, seen_at FROM dtr_members
            WHERE seen_at > clock_timestamp() - interval '5 seconds'
            ORDER BY since
            """;
        return session.QueryAsync(sql, row => new MemberRow(row.GetString(0), row.GetString(1), row.GetDateTime(2)));
    }

    /// <param name="ahead">How far to date the row forward, for a node that cannot renew it soon.</param>
    public static Task RenewAsync(Session session, string incarnation, string address, TimeSpan ahead = default)
    {
        const string sql = """
            INSERT INTO dtr_members (incarnation, address, seen_at) VALUES ($1, $2, now() + $3)
            ON CONFLICT (incarnation) DO UPDATE SET address = excluded.address, seen_at = excluded.seen_at,
              since = least(dtr_members.since, now())
            """;
        return session.ExecuteAsync(sql, incarnation, address, ahead);
    }

    /// <summary>Also forgets nodes that died long ago.</summary>
    public static Task RemoveAsync(Session session, string incarnation)
    {
        const string sql = "DELETE FROM dtr_members WHERE incarnation = $1 OR seen_at < now() - interval '1 day'";
        return session.ExecuteAsync(sql, incarnation);
    }

    public static async Task<DateTimeOffset> ClockAsync(Session session)
    {
        var rows = await session.QueryAsync("SELECT clock_timestamp()", row => row.GetDateTime(0));
        return rows[0];
    }
}
