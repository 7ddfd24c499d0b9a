using Dtr.Actors;
using Dtr.Client.Imports;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Sources;

[Trait("Needs", "Processes")]
public sealed class ClusterSourceTests : SourceTest
{
    [Fact]
    public async Task A_source_runs_once_though_the_oldest_node_lacks_it_and_the_next_node_finishes_its_run()
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var oldest = await HostedNode.StartAsync(new DtrNodeOptions { Database = database.Url });
        var options = new DtrNodeOptions
        {
            Database = database.Url,
            Join = [oldest.Address],
            ConfigFile = WriteSettings($"from = drop, {Quickly}"),
        };
        var running = await HostedNode.StartAsync(options);
        await using var next = await HostedNode.StartAsync(options);
        await using (running)
        {
            Drop("hr-1.csv", Roster(3), hoursAgo: 50);
            await RunsAsync(oldest, 1);
            await ProblemAsync(running, "has gone quiet");
            await ProblemAsync(next, "has gone quiet");

            // A run cannot say that it has finished, so the node stops in the middle of one.
            await database.ExecuteAsync(
                """
                CREATE FUNCTION not_now() RETURNS trigger LANGUAGE plpgsql AS $$
                BEGIN RAISE 'not now' USING ERRCODE = 'lock_not_available'; END $$;
                CREATE TRIGGER not_now BEFORE UPDATE ON dtr_imports
                FOR EACH ROW WHEN (NEW.id = 2 AND NEW.run <> OLD.run) EXECUTE FUNCTION not_now()
                """
            );
            Drop("hr-2.csv", Roster(5), hoursAgo: 2);
            await Wait.UntilAsync(async () => await oldest.Client.GetRunsAsync("hr").CountAsync() == 2);
        }

        await RunsAsync(oldest, 3);
        Drop("hr-3.csv", Roster(6), hoursAgo: 1);
        var runs = await RunsAsync(oldest, 4);
        Assert.Equal(
            ["hr-1.csv Applied", "hr-2.csv Unfinished", "hr-2.csv Applied", "hr-3.csv Applied"],
            runs.Select(run => $"{run.File} {run.Outcome}")
        );
        await NoProblemAsync(next);
    }
}
