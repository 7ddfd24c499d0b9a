using System.Diagnostics;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Harness.Checking;
using Dtr.Harness.Faults.Kinds;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>
/// One kind of fault. A new one is a class in Kinds/, a line in <see cref="All"/> and a row in docs/failures.md.
/// </summary>
internal abstract class Fault
{
    /// <summary>Longer than a node that is unfit by itself waits before it leaves.</summary>
    protected static readonly TimeSpan LongOutage = TimeSpan.FromSeconds(10);

    protected static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>A seed shuffles this list, so changing it changes the round that each seed gives.</summary>
    public static IReadOnlyList<Fault> All { get; } =
    [
        new KillOldest(),
        new Freeze(),
        new RollingRestart(),
        new DatabaseCrash(),
        new SlowCommit(),
        new Partition(),
        new KillYounger(),
        new FrozenProjector(),
        new SilentCopy(),
        new DatabaseLost(),
        new DamagedJournal(),
        new UnwritableJournal(),
        new StandbyAddress(),
        new ReusedNames(),
        new LyingTarget(),
    ];

    /// <summary>What <c>--only</c> and the output call it.</summary>
    public abstract string Name { get; }

    public static Fault Named(string name) => All.Single(fault => fault.Name == name);

    /// <summary>
    /// Injects the fault, requires what must hold while it lasts, ends it, and says what it saw.
    /// It may leave nodes dead: the round starts them again.
    /// </summary>
    /// <param name="random">The round's, so that a seed repeats the fault's choices.</param>
    public abstract Task<string> InjectAsync(Testbed testbed, Random random);

    protected static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new InvalidOperationException(otherwise);
        }
    }

    protected static async Task<AccountLine> UntilStandingAsync(
        Testbed testbed,
        string subject,
        AccountStanding standing
    )
    {
        List<AccountLine> lines = [];
        await Wait.UntilAsync(
            async () =>
            {
                lines = await testbed.Client.GetKnownAccountsAsync(subject);
                return lines is [var line] && line.Standing == standing;
            },
            what: $"the account of {subject} to stand as {standing}"
        );
        return lines[0];
    }

    protected static async Task<string> RequireDownedAsync(NodeProcess node)
    {
        const int DownedExit = 5;
        var exit = await node.ExitAsync();
        Require(exit == DownedExit, $"a downed node did not exit with {DownedExit}");
        return $"the node was downed and exited with {DownedExit}";
    }

    /// <summary>Waits for the cluster to be whole, since until then a node may yet decide to leave.</summary>
    protected static async Task RequireStayedAsync(TestCluster cluster, IEnumerable<NodeProcess> nodes)
    {
        await cluster.HealAsync();
        var left = nodes.Where(node => node.Process.HasExited).Select(node => node.Address).ToList();
        Require(left.Count == 0, $"{string.Join(" and ", left)} left the cluster, and should have stayed");
    }

    /// <summary>
    /// Requires DTR's promise of witnesses that were sent before the fault, and of new ones that it sends now.
    /// </summary>
    /// <param name="watch">Started when the fault began, or when the database worked again.</param>
    /// <returns>The time that the watch showed when the last exit was in the feed.</returns>
    protected static async Task<string> RequireExitsFireAsync(Testbed testbed, WitnessGroup earlier, Stopwatch watch)
    {
        var later = WitnessGroup.Next(testbed);
        var sending = later.SendAsync(DateTimeOffset.UtcNow.AddSeconds(2));
        while (true)
        {
            await Task.Delay(PollInterval);
            var unfired = await earlier.CountUnfiredAsync() + await later.CountUnfiredAsync();
            var elapsed = watch.Elapsed;
            Require(
                elapsed <= FiredExit.Promised,
                $"{unfired:N0} of {earlier.Count + later.Count:N0} exits had not fired after {elapsed.TotalSeconds:0} s"
            );
            if (unfired == 0)
            {
                await sending;
                return $"{elapsed.TotalSeconds:0.0} s";
            }
        }
    }
}
