using Dtr.Harness.Peers;
using Dtr.Storage.Databases;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>A node freezes while its projector reads a batch too large for the network's buffers.</summary>
internal sealed class FrozenProjector : FreezeInStatement
{
    private const int People = 1_500;
    private const int AttributeCharacters = 4_000;
    private const int BytesBeforeFreeze = 256 * 1024;

    public override string Name => "frozen-projector";

    protected override string Caught => "in ClientWrite with the projection lock";

    protected override string CaughtSql =>
        $"""
            state = 'active' AND wait_event = 'ClientWrite' AND granted AND locktype = 'advisory'
            AND classid = {PostgresSessionSetup.LockSpace} AND objid = {(int)WriteLock.Projection}
            """;

    protected override async Task<PiledUp> PileUpAsync(Testbed testbed, int attempt)
    {
        // They left long ago, so that the target need not make accounts for them.
        var notes = AttributeSet.Of(("notes", new string('x', AttributeCharacters)));
        var people = Witnesses
            .Leaving($"large{testbed.TakeNumber()}", DateTimeOffset.UtcNow.AddDays(-1), People)
            .ConvertAll(record => record.Operation == Operation.Hire ? record with { Attributes = notes } : record);

        var held = await HeldLock.OnProjectionAsync(testbed.Database);
        await testbed.Traffic.SendAsync(people);
        return new PiledUp(held, await WitnessGroup.SendDueSoonAsync(testbed));
    }

    protected override bool IsInStatement(Burst burst) =>
        burst is { Kind: BurstKind.Result, Bytes: > BytesBeforeFreeze } && burst.Statement.Contains("FROM dtr_pending");
}
