using System.Diagnostics;
using Dtr.Client.Operations;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>Each method injects one fault, checks what must hold while it lasts, and says what it saw.</summary>
internal sealed class Faults(
    TestCluster cluster,
    Network network,
    PostgresServer postgres,
    TestDatabase database,
    Traffic traffic,
    Random random
)
{
    private const int Witnesses = 300;
    private int _round;

    public List<TimeSpan> Failovers { get; } = [];

    public Dictionary<string, Func<Task<string>>> All =>
        new()
        {
            ["kill-oldest"] = () => KillAsync(cluster.Oldest),
            ["freeze"] = FreezeAsync,
            ["rolling-restart"] = RollAsync,
            ["database-crash"] = CrashDatabaseAsync,
            ["slow-commit"] = HoldCommitAsync,
            ["partition"] = PartitionAsync,
            ["kill"] = () => KillAsync((cluster.Oldest + random.Next(1, TestCluster.Size)) % TestCluster.Size),
        };

    // The witnesses are enough to be in every shard. One group is due just after the kill, and the other is sent after it.
    private async Task<string> KillAsync(int node)
    {
        var (round, due) = (++_round, DateTimeOffset.UtcNow.AddSeconds(5));
        await traffic.SendAsync(Group($"due{round}", due));
        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > due.AddSeconds(-0.5));
        await cluster[node].KillAsync();
        var since = Stopwatch.StartNew();
        var acknowledged = traffic
            .SendAsync(Group($"new{round}", due))
            .ContinueWith(send =>
            {
                send.Wait();
                return since.Elapsed;
            });
        var fired =
            $"SELECT count(DISTINCT persistence_id) FROM dtr_journal WHERE persistence_id LIKE 'due{round}-%' AND created >= {due.UtcTicks}";
        await Wait.UntilAsync(
            async () =>
            {
                await Task.Delay(200);
                return (long)await database.ExecuteAsync(fired) == Witnesses;
            },
            seconds: 120
        );
        var timers = since.Elapsed;
        Failovers.Add(new[] { timers, await acknowledged }.Max());
        return $"records acknowledged after {(await acknowledged).TotalSeconds:0.0} s, overdue timers fired after {timers.TotalSeconds:0.0} s";
    }

    private async Task<string> FreezeAsync()
    {
        var (node, seconds) = (cluster[random.Next(TestCluster.Size)], random.Next(3) == 0 ? 2 : 18);
        await node.SignalAsync("STOP");
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        await node.SignalAsync("CONT");
        return seconds == 2 ? "for 2 s" : $"for {seconds} s, {await DownedAsync(node)}";
    }

    private async Task<string> RollAsync()
    {
        var slowest = TimeSpan.Zero;
        for (var node = 0; node < TestCluster.Size; node++)
        {
            var since = Stopwatch.StartNew();
            var send = SendWithCommandAsync();
            Require(await cluster[node].StopAsync() == 0, "a node that was asked to stop exited with a failure");
            slowest = since.Elapsed > slowest ? since.Elapsed : slowest;
            await send;
            await cluster.HealAsync();
        }

        return $"the slowest hand-over took {slowest.TotalSeconds:0.0} s";
    }

    private async Task<string> CrashDatabaseAsync()
    {
        var processes = Enumerable.Range(0, TestCluster.Size).Select(node => cluster[node].Process).ToList();
        await postgres.CrashAsync();
        await using var client = cluster.Connect();
        await Wait.UntilAsync(async () => !(await client.GetStatusAsync(default)).Ready);
        var send = traffic.SendAsync(Group($"outage{++_round}", DateTimeOffset.UtcNow));
        await Task.Delay(TimeSpan.FromSeconds(random.Next(3, 9)));
        Require(!send.IsCompleted, "records were acknowledged while the database was down");
        await postgres.ResumeAsync();
        var since = Stopwatch.StartNew();
        await send;
        Require(!processes.Exists(process => process.HasExited), "a node did not outlive the outage");
        return $"acknowledging again {since.Elapsed.TotalSeconds:0.0} s after its return";
    }

    // A deferred trigger runs inside COMMIT. This one sleeps through the node's attempt to cancel, so the commit lands long after it was given up.
    private async Task<string> HoldCommitAsync()
    {
        var name = $"slow{++_round}";
        await database.ExecuteAsync(
            $"""
            CREATE SEQUENCE {name};
            CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$
            DECLARE until timestamptz := clock_timestamp() + interval '30 seconds';
            BEGIN
              IF nextval('{name}') > 1 THEN RETURN NULL; END IF;
              WHILE clock_timestamp() < until LOOP
                BEGIN PERFORM pg_sleep_until(until); EXCEPTION WHEN query_canceled THEN NULL; END;
              END LOOP;
              RETURN NULL;
            END $$;
            CREATE CONSTRAINT TRIGGER {name} AFTER INSERT ON dtr_journal DEFERRABLE INITIALLY DEFERRED
            FOR EACH ROW WHEN (new.persistence_id = '{name}-0') EXECUTE FUNCTION {name}()
            """
        );
        var since = Stopwatch.StartNew();
        await traffic.SendAsync(Group(name, DateTimeOffset.UtcNow.AddSeconds(20), count: 1));
        var overtook = (long)
            await database.ExecuteAsync(
                $"SELECT count(*) FROM dtr_journal WHERE ordering > (SELECT min(ordering) FROM dtr_journal WHERE persistence_id = '{name}-0')"
            );
        Require(since.Elapsed.TotalSeconds >= 30 && overtook > 0, "the commit was not held while others landed");
        return $"{overtook:N0} later rows landed first";
    }

    private async Task<string> PartitionAsync()
    {
        if (!network.CanPartition)
        {
            return "skipped: network namespaces need root";
        }

        var node = random.Next(TestCluster.Size);
        await network.SetCutOffAsync(node, cutOff: true);
        var outcome = await DownedAsync(cluster[node]);
        await network.SetCutOffAsync(node, cutOff: false);
        return outcome;
    }

    private static async Task<string> DownedAsync(NodeProcess node)
    {
        Require(await node.ExitAsync() == 5, "a downed node did not exit with 5");
        return "the node was downed and exited with 5";
    }

    // With the command's own default time-out.
    private async Task SendWithCommandAsync()
    {
        using var scratch = new Scratch();
        var records = Group($"roll{++_round}", DateTimeOffset.UtcNow.AddSeconds(5));
        (await Shell.DtrAsync(["send", scratch.Write("records.jsonl", records), .. cluster.ClientFlags])).Succeeded();
        records.ForEach(traffic.Acknowledged.Enqueue);
    }

    private static List<FactRecord> Group(string name, DateTimeOffset exit, int count = Witnesses) =>
        [
            .. Enumerable
                .Range(0, count)
                .SelectMany(i =>
                    new[]
                    {
                        Traffic.Fact($"{name}-{i}", "hire", Operation.Hire, DateTimeOffset.UnixEpoch),
                        Traffic.Fact($"{name}-{i}", "exit", Operation.Terminate, exit),
                    }
                ),
        ];

    private static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new InvalidOperationException(otherwise);
        }
    }
}
