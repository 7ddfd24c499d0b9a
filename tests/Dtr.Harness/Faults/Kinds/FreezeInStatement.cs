using System.Diagnostics;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>
/// A node freezes in the middle of a statement, so its session keeps its locks and is never idle. Its proxy stops the
/// statement at the right byte, which a signal alone would hit only by luck.
/// </summary>
internal abstract class FreezeInStatement : Fault
{
    private const int MostAttempts = 3;
    private const int SecondsToShowInServer = 4;

    private static readonly TimeSpan LongestWaitForStatement = TimeSpan.FromSeconds(10);

    /// <summary>What the frozen node's session is left doing, in words.</summary>
    protected abstract string Caught { get; }

    /// <summary>The same, as a condition on <c>pg_stat_activity</c> joined with <c>pg_locks</c>.</summary>
    protected abstract string CaughtSql { get; }

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var cluster = testbed.Cluster;
        for (var attempt = 1; attempt <= MostAttempts; attempt++)
        {
            var load = await PileUpAsync(testbed, attempt);
            if (await CatchNodeAsync(cluster, load.Lock) is { } node)
            {
                return await FreezeAsync(testbed, node, load.Witnesses);
            }
        }

        throw new InvalidOperationException($"no node was caught {Caught} in {MostAttempts} attempts");
    }

    /// <summary>Gathers enough work behind a lock for the statement to be large.</summary>
    /// <param name="attempt">From 1.</param>
    protected abstract Task<PiledUp> PileUpAsync(Testbed testbed, int attempt);

    protected abstract bool IsInStatement(Burst burst);

    /// <summary>Releases the work, and leaves silent the proxy of the first node that gets to the statement.</summary>
    private async Task<int?> CatchNodeAsync(TestCluster cluster, HeldLock held)
    {
        var traps = cluster.Proxies.Select(proxy => proxy.GoSilentWhen(IsInStatement)).ToList();
        await held.DisposeAsync();
        var first = await Task.WhenAny([.. traps, Task.Delay(LongestWaitForStatement)]);
        int? caught = traps.Contains(first) ? traps.IndexOf(first) : null;
        foreach (var proxy in cluster.Proxies.Where((_, node) => node != caught))
        {
            proxy.Resume();
        }

        return caught;
    }

    private async Task<string> FreezeAsync(Testbed testbed, int node, WitnessGroup witnesses)
    {
        var cluster = testbed.Cluster;
        var frozen = cluster[node];
        var others = cluster.Nodes.FindAll(other => other != frozen);
        var sinceFreeze = Stopwatch.StartNew();
        await frozen.SignalAsync("STOP");

        var isCaught = $"SELECT count(*) > 0 FROM pg_stat_activity JOIN pg_locks USING (pid) WHERE {CaughtSql}";
        await Wait.UntilAsync(
            async () => (bool)await testbed.Database.ExecuteAsync(isCaught),
            SecondsToShowInServer,
            $"a session {Caught}"
        );
        var firedAfter = await RequireExitsFireAsync(testbed, witnesses, sinceFreeze);

        cluster.Proxies[node].Resume();
        await frozen.SignalAsync("CONT");
        await RequireDownedAsync(frozen);
        await RequireStayedAsync(cluster, others);
        return $"caught {Caught}, exits fired after {firedAfter}";
    }

    protected sealed record PiledUp(HeldLock Lock, WitnessGroup Witnesses);
}
