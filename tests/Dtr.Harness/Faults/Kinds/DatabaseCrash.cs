using System.Diagnostics;
using Dtr.Client.Operations;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>PostgreSQL crashes. The nodes acknowledge nothing until it is back, and none of them leaves.</summary>
internal sealed class DatabaseCrash : Fault
{
    public override string Name => "database-crash";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var cluster = testbed.Cluster;
        var nodes = cluster.Nodes;
        await testbed.Postgres.CrashAsync();
        await using var client = cluster.Connect();
        await Wait.UntilAsync(async () => await client.GetStatusAsync(default) is { Ready: false });

        var number = testbed.TakeNumber();
        var sending = testbed.Traffic.SendAsync(Witnesses.Leaving($"outage{number}", DateTimeOffset.UtcNow));
        var outage = LongOutage + TimeSpan.FromSeconds(random.Next(3));
        await Task.Delay(outage);
        Require(!sending.IsCompleted, "records were acknowledged while the database was down");

        await testbed.Postgres.ResumeAsync();
        var sinceReturn = Stopwatch.StartNew();
        await sending;
        var acknowledgedAfter = sinceReturn.Elapsed;
        await RequireStayedAsync(cluster, nodes);
        return $"acknowledging again {acknowledgedAfter.TotalSeconds:0.0} s after its return, and nobody left";
    }
}
