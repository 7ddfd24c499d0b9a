using Dtr.Harness.Processes;
using Dtr.Storage.Databases;
using Npgsql;

namespace Dtr.Harness.Faults;

/// <summary>
/// A lock in the database that the harness holds until it disposes of it, so that work piles up behind it.
/// </summary>
internal sealed class HeldLock(NpgsqlConnection connection) : IAsyncDisposable
{
    /// <summary>Journal rows stay pending.</summary>
    public static Task<HeldLock> OnProjectionAsync(TestDatabase database) =>
        TakeAsync(
            database,
            $"SELECT pg_advisory_xact_lock({PostgresSessionSetup.LockSpace}, {(int)WriteLock.Projection})"
        );

    /// <summary>The journal can be read, and each node's writes gather into one group.</summary>
    public static Task<HeldLock> OnJournalWritesAsync(TestDatabase database) =>
        TakeAsync(database, "LOCK dtr_journal IN SHARE MODE");

    public ValueTask DisposeAsync() => connection.DisposeAsync();

    private static async Task<HeldLock> TakeAsync(TestDatabase database, string sql)
    {
        // Under DTR's own name, the nodes would take this for one of theirs that has gone silent.
        var connection = await database.ConnectAsync();
        await using var command = new NpgsqlCommand($"SET application_name = harness; BEGIN; {sql}", connection);
        await command.ExecuteNonQueryAsync();
        return new HeldLock(connection);
    }
}
