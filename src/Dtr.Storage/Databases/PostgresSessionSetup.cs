using Npgsql;

namespace Dtr.Storage.Databases;

/// <summary>
/// Prepares each new connection. It does so with statements, since a pooler such as PgBouncer refuses settings that
/// come with the connection's first message.
/// </summary>
internal static class PostgresSessionSetup
{
    /// <summary>The first half of the key of each of DTR's advisory locks.</summary>
    public const int LockSpace = 4053;

    /// <summary>Every connection shares this lock, which marks it as DTR's whatever its application name.</summary>
    public const int MarkerLock = 0;

    /// <summary>How long the server waits for a node in the middle of a transaction.</summary>
    public const int SilenceSeconds = 6;

    public static void Run(NpgsqlConnection connection)
    {
        using var command = Command(connection);
        RefuseReadOnly(command.ExecuteScalar());
    }

    public static async Task RunAsync(NpgsqlConnection connection)
    {
        await using var command = Command(connection);
        RefuseReadOnly(await command.ExecuteScalarAsync());
    }

    private static NpgsqlCommand Command(NpgsqlConnection connection)
    {
        // The server gives a statement up just after the node has, in case the node can no longer tell it to.
        var statementSeconds = connection.CommandTimeout == 0 ? 0 : connection.CommandTimeout + 1;

        // The time-outs keep a frozen node from keeping its locks. The planner settings suit tables that are read by
        // key and grow faster than their statistics. What the user's own `options` set has the source 'client'.
        var sql = $"""
            SELECT current_setting('transaction_read_only'), pg_advisory_lock_shared({LockSpace}, {MarkerLock}),
                   count(set_config(name, wanted.value, false))
            FROM pg_settings JOIN (VALUES
              ('idle_in_transaction_session_timeout', '{SilenceSeconds}s'),
              ('tcp_user_timeout', '{SilenceSeconds}s'),
              ('lock_timeout', '10s'),
              ('statement_timeout', '{statementSeconds}s'),
              ('jit', 'off'),
              ('enable_seqscan', 'off'),
              ('enable_hashjoin', 'off'),
              ('enable_mergejoin', 'off')
            ) AS wanted (name, value) USING (name)
            WHERE source <> 'client'
            """;
        return new NpgsqlCommand(sql, connection);
    }

    // Such a connection never enters a pool, so no pool can stay on a standby once the address leads elsewhere.
    private static void RefuseReadOnly(object? transactionReadOnly)
    {
        if (transactionReadOnly is not "off")
        {
            throw new NpgsqlException("the server is a standby, or is read-only");
        }
    }
}
