using Dtr.Harness.Faults.Kinds;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>
/// One kind of fault. A new one is a class in Kinds/, a line in <see cref="All"/> and a row in docs/failures.md.
/// </summary>
internal abstract class Fault
{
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
    ];

    /// <summary>What <c>--only</c> and the output call it.</summary>
    public abstract string Name { get; }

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

    protected static async Task<string> RequireDownedAsync(NodeProcess node)
    {
        const int DownedExit = 5;
        var exit = await node.ExitAsync();
        Require(exit == DownedExit, $"a downed node did not exit with {DownedExit}");
        return $"the node was downed and exited with {DownedExit}";
    }
}
