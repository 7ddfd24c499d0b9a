using System.Diagnostics;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>Each node in turn is asked to stop and is started again, and no <c>dtr send</c> fails meanwhile.</summary>
internal sealed class RollingRestart : Fault
{
    public override string Name => "rolling-restart";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var handOvers = new List<TimeSpan>();
        for (var node = 0; node < TestCluster.Size; node++)
        {
            var watch = Stopwatch.StartNew();
            var sending = SendWithCommandAsync(testbed);
            var exit = await testbed.Cluster[node].StopAsync();
            Require(exit == 0, "a node that was asked to stop exited with a failure");
            handOvers.Add(watch.Elapsed);

            await sending;
            await testbed.Cluster.HealAsync();
        }

        return $"the slowest hand-over took {handOvers.Max().TotalSeconds:0.0} s";
    }

    // With the command's own default time-out.
    private static async Task SendWithCommandAsync(Testbed testbed)
    {
        using var scratch = new Scratch();
        var number = testbed.TakeNumber();
        var records = Witnesses.Leaving($"roll{number}", DateTimeOffset.UtcNow.AddSeconds(5));
        var file = scratch.Write("records.jsonl", records);

        testbed.Traffic.NoteSending(records);
        var send = await Shell.DtrAsync(["send", file, .. testbed.Cluster.ClientFlags]);
        send.Succeeded();
        testbed.Traffic.NoteAcknowledged(records);
    }
}
