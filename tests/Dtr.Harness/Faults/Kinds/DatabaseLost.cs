using System.Diagnostics;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>One node loses the database but not its peers. It hands its work over, and exits with 5.</summary>
internal sealed class DatabaseLost : Fault
{
    public override string Name => "database-lost";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var cluster = testbed.Cluster;
        var isOldest = random.Next(3) > 0;
        var isSilent = random.Next(2) == 0;
        var node = isOldest ? cluster.Oldest : (cluster.Oldest + random.Next(1, TestCluster.Size)) % TestCluster.Size;
        var others = cluster.Nodes.FindAll(other => other != cluster[node]);
        var proxy = cluster.Proxies[node];
        var witnesses = await WitnessGroup.SendDueSoonAsync(testbed);

        var sinceLoss = Stopwatch.StartNew();
        if (isSilent)
        {
            proxy.GoSilent();
        }
        else
        {
            proxy.Refuse();
        }

        var firedAfter = await RequireExitsFireAsync(testbed, witnesses, sinceLoss);
        await RequireDownedAsync(cluster[node]);
        proxy.Resume();
        await RequireStayedAsync(cluster, others);

        var whom = isOldest ? "the oldest node" : "a younger node";
        var how = isSilent ? "silence" : "refusal";
        return $"{whom}, by {how}, exits fired after {firedAfter}";
    }
}
