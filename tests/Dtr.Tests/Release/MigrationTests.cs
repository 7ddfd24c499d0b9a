using Dtr.Harness.Processes;
using Dtr.Storage.Databases;
using Npgsql;

namespace Dtr.Tests.Release;

[Trait("Needs", "Processes")]
public class MigrationTests
{
    [Fact]
    public async Task A_migration_gives_way_to_a_transaction_that_takes_its_tables_in_another_order()
    {
        const string Waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted AND relation = 'dtr_targets'::regclass";
        await using var database = await PostgresServer.NewDatabaseAsync();
        await database.ExecuteAsync(await File.ReadAllTextAsync($"{Shell.Root}/tests/golden/1/postgres.sql"));
        await using var olderNode = await database.ConnectAsync();
        await ExecuteAsync(olderNode, "BEGIN; SELECT count(*) FROM dtr_targets");

        var opening = PostgresDatabase.OpenAsync(database.Url, default);
        await Wait.UntilAsync(async () => (long)await database.ExecuteAsync(Waiting) > 0);
        await ExecuteAsync(olderNode, "SELECT count(*) FROM dtr_pending; COMMIT");

        await using var opened = await opening;
        Assert.Equal(1, opened.FormatFound);
    }

    private static async Task ExecuteAsync(NpgsqlConnection connection, string sql)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }
}
