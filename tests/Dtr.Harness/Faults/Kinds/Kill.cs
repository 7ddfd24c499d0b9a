using System.Diagnostics;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>
/// kill -9 of a node, with the failover timed. One group of witnesses is due just after the kill, and the other is
/// sent after it.
/// </summary>
internal abstract class Kill : Fault
{
    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var node = ChooseNode(testbed.Cluster, random);
        var number = testbed.TakeNumber();
        var dueGroup = $"due{number}";
        var due = DateTimeOffset.UtcNow.AddSeconds(5);
        await testbed.Traffic.SendAsync(Witnesses.Leaving(dueGroup, due));
        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > due.AddSeconds(-0.5));

        await testbed.Cluster[node].KillAsync();
        var sinceKill = Stopwatch.StartNew();
        var sending = SendAsync(testbed.Traffic, Witnesses.Leaving($"new{number}", due), sinceKill);
        await WaitForTimersAsync(testbed.Database, dueGroup, due);
        var firedAfter = sinceKill.Elapsed;
        var acknowledgedAfter = await sending;

        testbed.Failovers.Add(firedAfter > acknowledgedAfter ? firedAfter : acknowledgedAfter);
        return $"records acknowledged after {acknowledgedAfter.TotalSeconds:0.0} s, "
            + $"overdue timers fired after {firedAfter.TotalSeconds:0.0} s";
    }

    protected abstract int ChooseNode(TestCluster cluster, Random random);

    /// <summary>Returns the time from the kill to the acknowledgement.</summary>
    private static async Task<TimeSpan> SendAsync(Traffic traffic, List<FactRecord> records, Stopwatch sinceKill)
    {
        await traffic.SendAsync(records);
        return sinceKill.Elapsed;
    }

    private static Task WaitForTimersAsync(TestDatabase database, string group, DateTimeOffset due)
    {
        var countFired = $"""
            SELECT count(DISTINCT persistence_id) FROM dtr_journal
            WHERE persistence_id LIKE '{group}-%' AND created >= {due.UtcTicks}
            """;
        return Wait.UntilAsync(AllTimersFiredAsync, seconds: 120);

        async Task<bool> AllTimersFiredAsync()
        {
            await Task.Delay(PollInterval);
            var fired = (long)await database.ExecuteAsync(countFired);
            return fired == Witnesses.Count;
        }
    }
}

/// <summary>The node that has the coordinator and the singletons.</summary>
internal sealed class KillOldest : Kill
{
    public override string Name => "kill-oldest";

    protected override int ChooseNode(TestCluster cluster, Random random) => cluster.Oldest;
}

/// <summary>Any node but the oldest.</summary>
internal sealed class KillYounger : Kill
{
    public override string Name => "kill";

    protected override int ChooseNode(TestCluster cluster, Random random) =>
        (cluster.Oldest + random.Next(1, TestCluster.Size)) % TestCluster.Size;
}
