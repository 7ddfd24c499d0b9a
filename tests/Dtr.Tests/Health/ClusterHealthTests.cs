using Akka.Actor;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Npgsql;

namespace Dtr.Tests.Health;

[Collection(Alone.Name)]
[Trait("Needs", "Processes")]
public class ClusterHealthTests
{
    private const string Stall = "The projector has not finished a round";
    private const int PromisedSeconds = 30;

    [Fact]
    public async Task A_stall_shows_on_every_node_with_its_cause_in_status_console_metrics_and_log()
    {
        using var http = new HttpClient();
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var first = await NodeProcess.StartAsync("--database", database.Url);
        await using var second = await NodeProcess.StartAsync("--database", database.Url, "--join", first.Address);
        NodeProcess[] nodes = [first, second];
        await using var client = second.Connect();

        await using var stranger = await database.ConnectAsync();
        await ExecuteAsync(stranger, "SET application_name = 'someone'; SELECT pg_advisory_lock(4053, 2)");
        await client.SubmitAsync([Hire(), Exit(InSeconds(15))]);

        await Wait.UntilAsync(() => nodes.All(node => node.Log.Contains(Stall)), PromisedSeconds);
        foreach (var node in nodes)
        {
            var status = await node.DtrAsync("status", "--check");
            Assert.Equal(1, status.Exit);
            Assert.Contains(Stall, status.Out);
            Assert.Contains($"On {first.Address} it fails: 55P03", status.Out);
            Assert.Contains($"process {stranger.ProcessID}, \"someone\"", status.Out);
            Assert.Contains(Stall, await http.GetStringAsync(node.Http));

            var metrics = await http.GetStringAsync($"{node.Http}/metrics");
            Assert.Matches("""dtr_problems\{.*kind="worker-stalled".*\} 1\b""", metrics);
            Assert.Matches("""dtr_worker_last_round_seconds\{.*worker="projector".*\} [2-9]\d\b""", metrics);
            Assert.Matches("""dtr_projector_oldest_pending_seconds\S* [1-9]\d\b""", metrics);
        }

        await ExecuteAsync(stranger, "SELECT pg_advisory_unlock(4053, 2)");
        await Wait.UntilAsync(() => nodes.All(node => node.Log.Split('\n').Any(SaysThatStallEnded)));
        Assert.All(nodes, node => Assert.Single(node.Log.Split('\n'), line => line.Contains(Stall)));
        await Wait.UntilAsync(async () => await client.GetChangesAsync().CountAsync() == 2);
        await Wait.UntilAsync(async () => (await second.DtrAsync("status", "--check")).Exit == 0);
    }

    [Fact]
    public async Task A_node_whose_clock_alone_is_wrong_hands_over_and_every_exit_fires()
    {
        const int People = 60;
        var clock = new ShiftedClock();
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var oldest = await HostedNode.StartAsync(new() { Database = database.Url, Clock = clock });
        await using var fit = await HostedNode.StartAsync(new() { Database = database.Url, Join = [oldest.Address] });
        var subjects = Enumerable.Range(0, People).Select(number => $"E{number}").ToList();
        await fit.SendAsync([.. subjects.Select(Hire)]);
        await fit.SendAsync([.. subjects.Select(subject => Exit(InSeconds(3), subject))]);
        var shutdown = CoordinatedShutdown.Get(oldest.System);

        clock.Shift = TimeSpan.FromMinutes(5);

        const string CountLeavers = "SELECT count(*) FROM dtr_subjects WHERE status = 3";
        await Wait.UntilAsync(async () => await fit.NumberAsync(CountLeavers) == People, PromisedSeconds);
        Assert.IsType<CoordinatedShutdown.ClusterDowningReason>(shutdown.ShutdownReason);
        Assert.Null(fit.Node.NotReady);
    }

    private static bool SaysThatStallEnded(string line) =>
        line.Contains("No longer so") && line.Contains("the projector is stalled");

    private static async Task ExecuteAsync(NpgsqlConnection connection, string sql)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }
}
