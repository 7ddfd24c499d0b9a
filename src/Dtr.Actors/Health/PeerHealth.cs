namespace Dtr.Actors.Health;

/// <summary>What a member says of itself.</summary>
/// <param name="Unfit">Why it cannot do its share of the work, if it cannot.</param>
/// <param name="Workers">Null for a node of an older release, which does not say.</param>
internal sealed record PeerHealth(string Address, bool IsReady, string? Unfit, IReadOnlyList<WorkerReport>? Workers);

/// <summary>A worker as the whole cluster knows it.</summary>
/// <param name="SinceRound">Since it finished one on any node, or since this node began to watch.</param>
/// <param name="Node">Where it runs, or null if no node says that it does.</param>
internal sealed record WorkerStatus(string Name, TimeSpan SinceRound, string? Node, string? Failure);

/// <summary>What this node last heard from the cluster.</summary>
/// <param name="Peers">The other members that answered.</param>
/// <param name="WatchedFor">How long this node has been a member with a working database.</param>
internal sealed record ClusterView(
    IReadOnlyList<PeerHealth> Peers,
    IReadOnlyList<WorkerStatus> Workers,
    TimeSpan WatchedFor
)
{
    public static readonly ClusterView None = new([], [], TimeSpan.Zero);

    public bool HasOlderMembers => Peers.Any(peer => peer.Workers is null);
}
