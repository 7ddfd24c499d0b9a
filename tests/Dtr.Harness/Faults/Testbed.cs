using Dtr.Client;
using Dtr.Harness.Checking;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>What a fault can break, and what it can watch.</summary>
/// <param name="Database">Reached directly, and not through any node's proxy.</param>
/// <param name="Target">Stands between the nodes and <paramref name="Scim"/>.</param>
/// <param name="MassExit">How many leave at one instant, in a fault that has a mass exit.</param>
internal sealed record Testbed(
    TestCluster Cluster,
    Network Network,
    PostgresServer Postgres,
    TestDatabase Database,
    ScimServer Scim,
    UnreliableTarget Target,
    DtrClient Client,
    Traffic Traffic,
    HealthSampler Health,
    int MassExit
)
{
    private int _lastNumber;

    /// <summary>How long service took to return after each kill, for the round's summary.</summary>
    public List<TimeSpan> Failovers { get; } = [];

    /// <summary>The journal rows that faults have damaged, for the checker.</summary>
    public List<CutRow> CutRows { get; } = [];

    /// <summary>A number that no fault of this round has had, to keep the names of its witnesses apart.</summary>
    public int TakeNumber()
    {
        _lastNumber++;
        return _lastNumber;
    }
}
