using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Cluster;

[Collection(Alone.Name)]
[Trait("Needs", "Processes")]
public class MembershipTests
{
    [Fact]
    public async Task A_second_cluster_on_one_database_and_a_joiner_with_another_database_are_refused()
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var other = await PostgresServer.NewDatabaseAsync();
        await using var first = await NodeProcess.StartAsync("--database", database.Url);
        await using var rival = NodeProcess.Launch(["--database", database.Url]);
        await using var stray = NodeProcess.Launch(["--database", other.Url, "--join", first.Address]);
        Assert.Equal(2, await rival.ExitAsync());
        Assert.Equal(2, await stray.ExitAsync());
        Assert.Contains($"Another cluster is using this database, with a node at {first.Address}", rival.Log);
        Assert.Contains("uses another database", stray.Log);
        (await first.DtrAsync("status")).Succeeded();
    }

    [Fact]
    public async Task Any_node_takes_records_and_queries_and_a_node_can_advertise_another_address()
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        var bound = FreePort.Next();
        var advertised = FreePort.Next();
        using var nat = new PortForward(advertised, bound);
        await using var first = await HostedNode.StartAsync(new() { Database = database.Url });
        await using var second = await HostedNode.StartAsync(
            new()
            {
                Database = database.Url,
                Listen = $"127.0.0.1:{bound}",
                Advertise = $"127.0.0.1:{advertised}",
                Join = [first.Address],
            }
        );
        Assert.Equal($"127.0.0.1:{advertised}", second.Address);
        var records = Enumerable.Range(0, 200).Select(i => Hire($"P{i}")).ToArray();
        Assert.Equal(200, (await second.SendAsync(records)).Applied);
        Assert.Equal(200, (await first.SendAsync(records)).Duplicate);

        var holds = await Task.WhenAll(
            records.Take(10).Select(record => second.Client.HoldAsync(record.Subject, "why"))
        );
        Assert.All(holds, result => Assert.True(result.State.Held));
        Assert.Equal(await first.ChangesAsync(), await second.ChangesAsync());
    }
}
