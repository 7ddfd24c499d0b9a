using System.Diagnostics;
using Dtr.Core.Operations;
using Dtr.Harness.Checking;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>
/// The database answers, but no node can store anything. Each says so until it is over, and logs that once. Nobody
/// leaves.
/// </summary>
internal abstract class SharedOutage : Fault
{
    /// <summary>The problem that every node must show.</summary>
    protected abstract ProblemKind Problem { get; }

    /// <summary>Words of the cause that it must give.</summary>
    protected abstract string Cause { get; }

    /// <summary>What a node logs after "Not ready", as the problem begins.</summary>
    protected abstract string StartInLog { get; }

    /// <summary>What it logs after "No longer so".</summary>
    protected abstract string EndInLog { get; }

    protected async Task<string> RunAsync(Testbed testbed, Func<Task> begin, Func<Task> end)
    {
        var nodes = testbed.Cluster.Nodes;
        var witnesses = await WitnessGroup.SendDueSoonAsync(testbed);
        var loggedBefore = nodes.ConvertAll(node => node.Log.Length);

        var start = DateTimeOffset.UtcNow;
        await begin();
        var outage = Task.Delay(LongOutage);
        await testbed.Health.UntilEveryNodeAsync(start, ShowsProblem);
        var noticedAfter = DateTimeOffset.UtcNow - start;
        await outage;
        RequireNeverReadyAgain(testbed.Health.Since(start));

        await end();
        var firedAfter = await RequireExitsFireAsync(testbed, witnesses, Stopwatch.StartNew());
        await RequireStayedAsync(testbed.Cluster, nodes);
        foreach (var (node, skipped) in nodes.Zip(loggedBefore))
        {
            await RequireLoggedOnceAsync(node, skipped, "Not ready", StartInLog);
            await RequireLoggedOnceAsync(node, skipped, "No longer so", EndInLog);
        }

        return $"every node said so after {noticedAfter.TotalSeconds:0.0} s, exits fired {firedAfter} after its end";
    }

    private bool ShowsProblem(HealthSample sample) => !sample.Ready && sample.Says(Problem, Cause);

    private static void RequireNeverReadyAgain(List<HealthSample> samples)
    {
        foreach (var ofNode in samples.GroupBy(sample => sample.Node))
        {
            var sinceNoticing = ofNode.SkipWhile(sample => sample.Ready);
            Require(!sinceNoticing.Any(sample => sample.Ready), "a node said ready after it had noticed the outage");
        }
    }

    /// <param name="skipped">How much of the log came before the fault.</param>
    private static async Task RequireLoggedOnceAsync(NodeProcess node, int skipped, string lead, string words)
    {
        await Wait.UntilAsync(() => CountLines() > 0, seconds: 10, $"{node.Address} to log: {lead}: {words}");
        Require(CountLines() == 1, $"{node.Address} logged more than once: {lead}: {words}");

        int CountLines() => node.Log[skipped..].Split('\n').Count(line => line.Contains(lead) && line.Contains(words));
    }
}
