using System.Diagnostics;
using Dtr.Client.Operations;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>PostgreSQL crashes. The nodes acknowledge nothing until it is back, and need no restart.</summary>
internal sealed class DatabaseCrash : Fault
{
    public override string Name => "database-crash";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var cluster = testbed.Cluster;
        var processes = Enumerable.Range(0, TestCluster.Size).Select(node => cluster[node].Process).ToList();
        await testbed.Postgres.CrashAsync();
        await using var client = cluster.Connect();
        await Wait.UntilAsync(async () => await client.GetStatusAsync(default) is { Ready: false });

        var number = testbed.TakeNumber();
        var sending = testbed.Traffic.SendAsync(Witnesses.Leaving($"outage{number}", DateTimeOffset.UtcNow));
        var outage = TimeSpan.FromSeconds(random.Next(3, 9));
        await Task.Delay(outage);
        Require(!sending.IsCompleted, "records were acknowledged while the database was down");

        await testbed.Postgres.ResumeAsync();
        var sinceReturn = Stopwatch.StartNew();
        await sending;
        Require(!processes.Exists(process => process.HasExited), "a node did not outlive the outage");
        return $"acknowledging again {sinceReturn.Elapsed.TotalSeconds:0.0} s after its return";
    }
}
