using System.Data.Common;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Operations;

/// <summary>A session of the PostgreSQL server.</summary>
internal sealed record Backend(int ProcessId, string Application);

/// <summary>Looks at the PostgreSQL server's sessions, for those that hold DTR up.</summary>
internal static class Backends
{
    /// <summary>
    /// Ends each transaction of DTR's in which the server has long been waiting for its node, and returns them.
    /// </summary>
    /// <remarks>
    /// The server's own time-outs do not reach a session that waits in the middle of a message or of a COPY, nor one
    /// whose node is behind a proxy. Such a session keeps its locks and its unique keys for good. A role may end its
    /// own sessions with no privilege, and sees the state of no others.
    /// </remarks>
    public static Task<List<Backend>> EndSilentAsync(Session session)
    {
        // The application name finds the nodes of a release that took no marker lock.
        var sql = $"""
            WITH silent AS MATERIALIZED (
              SELECT pid, application_name FROM pg_stat_activity activity
              WHERE datname = current_database() AND usename = current_user
                AND xact_start IS NOT NULL AND wait_event IN ('ClientRead', 'ClientWrite')
                AND state_change < clock_timestamp() - interval '{PostgresSessionSetup.SilenceSeconds + 1} seconds'
            ), ours AS MATERIALIZED (
              SELECT * FROM silent
              WHERE application_name = 'dtr' OR EXISTS (
                SELECT FROM pg_locks
                WHERE pg_locks.pid = silent.pid AND locktype = 'advisory'
                  AND classid = {PostgresSessionSetup.LockSpace} AND objid = {PostgresSessionSetup.MarkerLock}
              )
            )
            SELECT pid, application_name FROM ours WHERE pg_terminate_backend(pid)
            """;
        return session.QueryAsync(sql, Read);
    }

    /// <summary>A session that holds a lock for which one of this role's waits, and itself waits for nobody.</summary>
    public static async Task<Backend?> BlockerAsync(Session session)
    {
        const string sql = """
            WITH waiting AS MATERIALIZED (
              SELECT pid FROM pg_stat_activity
              WHERE datname = current_database() AND usename = current_user AND wait_event_type = 'Lock'
                AND state_change < clock_timestamp() - interval '1 second'
            )
            SELECT pid, coalesce(application_name, '') FROM pg_stat_activity
            WHERE pid IN (SELECT unnest(pg_blocking_pids(waiting.pid)) FROM waiting)
              AND wait_event_type IS DISTINCT FROM 'Lock'
            LIMIT 1
            """;
        var blockers = await session.QueryAsync(sql, Read);
        return blockers.FirstOrDefault();
    }

    private static Backend Read(DbDataReader row) => new(row.GetInt32(0), row.GetString(1));
}
