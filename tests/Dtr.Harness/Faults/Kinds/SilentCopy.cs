using Dtr.Harness.Peers;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>
/// A node goes silent inside a COPY during a mass exit. The journal's plugin sends 1,000 rows in each COPY, so in a
/// transaction's second one the rows of the first hold their unique keys, which the node's successors need.
/// </summary>
internal sealed class SilentCopy : FreezeInStatement
{
    /// <summary>Enough for one node of three to have well over 1,000.</summary>
    public const int FewestLeavers = 3_300;

    private const double LeaversSentPerSecond = 1_000;

    // Long enough for a write of the traffic's to be waiting on each node, and for every timer to go off.
    private static readonly TimeSpan LockAroundExit = TimeSpan.FromSeconds(1);

    public override string Name => "silent-copy";

    protected override string Caught => "inside a COPY with uncommitted rows";

    // The journal's trigger locks dtr_pending as a COPY ends.
    protected override string CaughtSql =>
        """
            state = 'active' AND wait_event = 'ClientRead' AND query LIKE 'COPY %'
            AND relation = 'dtr_pending'::regclass AND mode = 'RowExclusiveLock'
            """;

    protected override async Task<PiledUp> PileUpAsync(Testbed testbed, int attempt)
    {
        var leavers = WitnessGroup.Next(testbed, testbed.MassExit);
        var timeToSend = TimeSpan.FromSeconds(attempt * leavers.Count / LeaversSentPerSecond);
        var exit = DateTimeOffset.UtcNow + timeToSend + (2 * LockAroundExit);
        await leavers.SendAsync(exit);

        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > exit - LockAroundExit);
        var held = await HeldLock.OnJournalWritesAsync(testbed.Database);
        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > exit + LockAroundExit);
        return new PiledUp(held, leavers);
    }

    protected override bool IsInStatement(Burst burst) => burst is { Kind: BurstKind.CopyData, Copies: > 1 };
}
