using System.Collections.Concurrent;
using System.Diagnostics;
using Dtr.Actors;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using LinqToDB.Data;

namespace Dtr.Tests.Operations.Postgres;

/// <summary>These run alone because they read linq2db's trace, of which a process has only one.</summary>
[Collection(Alone.Name)]
public sealed class WarmUpTests : IDisposable
{
    private readonly ConcurrentQueue<string> _trace = new();
    private readonly Action<string, string, TraceLevel> _usualWriter = DataConnection.WriteTraceLine;

    public WarmUpTests()
    {
        DataConnection.WriteTraceLine = (message, _, _) => _trace.Enqueue(message);
        DataConnection.TurnTraceSwitchOn();
    }

    public void Dispose()
    {
        DataConnection.TurnTraceSwitchOn(TraceLevel.Off);
        DataConnection.WriteTraceLine = _usualWriter;
    }

    [Fact]
    public async Task On_SQLite_the_warm_up_compiles_the_insert_and_stores_nothing()
    {
        using var scratch = new Scratch();
        await AssertWarmsUpAsync(new DtrNodeOptions { DataFolder = scratch["data"] });
    }

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task On_PostgreSQL_the_warm_up_compiles_the_insert_and_stores_nothing()
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await AssertWarmsUpAsync(new DtrNodeOptions { Database = database.Url });
    }

    private async Task AssertWarmsUpAsync(DtrNodeOptions options)
    {
        await using var node = await HostedNode.StartAsync(options);
        await Wait.UntilAsync(() => _trace.Any(line => line.Contains("Records Affected: 0")), seconds: 20);
        var warmUp = Assert.Single(Inserts());
        Assert.Equal(0, await node.NumberAsync("SELECT count(*) FROM dtr_journal"));
        Assert.Equal(0, await node.NumberAsync("SELECT count(*) FROM dtr_pending"));

        await node.SendAsync(Hire());

        Assert.Equal([warmUp, warmUp], Inserts());
        Assert.Equal(1, await node.NumberAsync("SELECT count(*) FROM dtr_journal"));
    }

    // The trace lists a statement's parameters before it.
    private List<string> Inserts() =>
        [
            .. from line in _trace
            let start = line.IndexOf("INSERT INTO", StringComparison.Ordinal)
            where start >= 0
            select line[start..],
        ];
}
