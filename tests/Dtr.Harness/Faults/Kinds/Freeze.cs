namespace Dtr.Harness.Faults.Kinds;

/// <summary>A node stands still. The others sit out a short pause, and down it during a long one.</summary>
internal sealed class Freeze : Fault
{
    private const int ShortSeconds = 2;
    private const int LongSeconds = 18;

    public override string Name => "freeze";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var node = testbed.Cluster[random.Next(TestCluster.Size)];
        var isShort = random.Next(3) == 0;
        var seconds = isShort ? ShortSeconds : LongSeconds;

        await node.SignalAsync("STOP");
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        await node.SignalAsync("CONT");
        if (isShort)
        {
            return $"for {seconds} s";
        }

        var downed = await RequireDownedAsync(node);
        return $"for {seconds} s, {downed}";
    }
}
