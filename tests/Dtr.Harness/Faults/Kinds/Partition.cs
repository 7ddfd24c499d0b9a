namespace Dtr.Harness.Faults.Kinds;

/// <summary>One node is cut off from the others until it is downed.</summary>
internal sealed class Partition : Fault
{
    public override string Name => "partition";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        if (!testbed.Network.CanPartition)
        {
            return "skipped: network namespaces need root";
        }

        var node = random.Next(TestCluster.Size);
        await testbed.Network.CutOffAsync(node);
        var downed = await RequireDownedAsync(testbed.Cluster[node]);
        await testbed.Network.ReconnectAsync(node);
        return downed;
    }
}
