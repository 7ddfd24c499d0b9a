using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>What a fault can break, and what it can watch.</summary>
internal sealed record Testbed(
    TestCluster Cluster,
    Network Network,
    PostgresServer Postgres,
    TestDatabase Database,
    Traffic Traffic
)
{
    private int _lastNumber;

    /// <summary>How long service took to return after each kill, for the round's summary.</summary>
    public List<TimeSpan> Failovers { get; } = [];

    /// <summary>A number that no fault of this round has had, to keep the names of its witnesses apart.</summary>
    public int TakeNumber()
    {
        _lastNumber++;
        return _lastNumber;
    }
}
