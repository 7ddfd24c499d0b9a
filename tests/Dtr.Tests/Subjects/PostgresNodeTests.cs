using Dtr.Actors;
using Dtr.Core.Subjects;
using Dtr.Harness.Processes;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Google.Protobuf;
using Npgsql;

namespace Dtr.Tests.Subjects;

[Trait("Needs", "Processes")]
public sealed class PostgresNodeTests : NodeTests
{
    private TestDatabase _database;

    public override async Task DisposeAsync()
    {
        await base.DisposeAsync();
        await _database.DisposeAsync();
    }

    [Fact]
    public async Task A_row_that_commits_after_later_ones_still_reaches_the_feed_and_fires()
    {
        var submission = new Submission(1, "hr", [Hire("slow"), Exit(InSeconds(1), "slow")]);
        var entry = new Subject("slow").Decide(submission, InSeconds(0)).Entry;
        await using var connection = await _database.ConnectAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        await using var insert = new NpgsqlCommand(
            "INSERT INTO dtr_journal VALUES (DEFAULT, false, 'slow', 1, 0, 'entry', 4054, $1)",
            connection
        );
        insert.Parameters.Add(new NpgsqlParameter { Value = entry.ToWire().ToByteArray() });
        await insert.ExecuteNonQueryAsync();

        await Node.SendAsync(Hire());
        var cursor = Assert.Single(await Node.ChangesAsync()).Cursor;

        await transaction.CommitAsync();
        await Node.ChangeAsync("slow", 2);
        Assert.Equal([1, 2], await Node.Client.GetChangesAsync(cursor).Select(change => change.Version).ToListAsync());
    }

    [Fact]
    public async Task A_node_whose_clock_is_off_is_not_ready_and_fires_nothing()
    {
        await Node.SendAsync(Hire(), Exit(InSeconds(2)));
        Clock.Shift = TimeSpan.FromSeconds(45);
        Assert.Contains("45 s ahead of", Node.Node.NotReady);
        await Wait.UntilAsync(() => Node.Node.Context.Health.Figures.Overdue == 1);
        Assert.Equal(1, await Node.NumberAsync("SELECT count(*) FROM dtr_journal"));
        Clock.Shift = TimeSpan.Zero;
        Assert.Equal(ChangeCause.Timer, (await Node.ChangeAsync("E1", 2)).Cause);
    }

    [Fact]
    public async Task Nodes_that_start_together_on_an_empty_database_migrate_it_once()
    {
        await using var empty = await PostgresServer.NewDatabaseAsync();
        var openings = Enumerable
            .Range(0, 6)
            .Select(_ => Task.Run(() => PostgresDatabase.OpenAsync(empty.Url, default)));
        var opened = await Task.WhenAll(openings);
        Assert.Single(opened.Select(database => database.Id).Distinct());
        await Task.WhenAll(opened.Select(database => database.DisposeAsync().AsTask()));
    }

    [Fact]
    public async Task A_database_that_does_not_sync_its_commits_is_refused()
    {
        await _database.ExecuteAsync($"ALTER DATABASE {_database.Name} SET synchronous_commit = off");
        var refusal = await Assert.ThrowsAsync<DtrException>(() => PostgresDatabase.OpenAsync(_database.Url, default));
        Assert.Contains("synchronous_commit", refusal.Message);
    }

    private protected override async Task<DtrNodeOptions> StorageAsync()
    {
        _database = await PostgresServer.NewDatabaseAsync();
        return new DtrNodeOptions { Database = _database.Url };
    }
}
