using Dtr.Actors.Health;
using Dtr.Actors.Hosting;
using Dtr.Client.Remoting;
using Dtr.Protocol.Remoting;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Membership;

/// <summary>
/// Decides, before the actor system starts, whether a node joins the running cluster or starts one.
/// Akka's own rule lets only the first seed start a cluster, and cannot tell a dead cluster from one that it cannot reach. The database can.
/// </summary>
internal sealed class ClusterBootstrap(
    Endpoints endpoints,
    Database database,
    MemberRegistration registration,
    NodeHealth health
)
{
    private const int SignaturesOfTheLiving = 3;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);
    private readonly HashSet<MemberRow> _signaturesOfStrangers = [];

    /// <summary>The nodes to join, or none if this node is to start the cluster. Waits as long as neither is safe.</summary>
    public async Task<IReadOnlyList<NodeAddress>> FindSeedsAsync(
        Action<string>? onWaiting,
        CancellationToken cancellation
    )
    {
        await using var peers = new RemoteChannel(endpoints.Peers, endpoints.Certificates);
        for (var round = 1; ; round++)
        {
            var (seeds, obstacle) = await TryAsync(peers, cancellation);
            if (seeds is not null)
            {
                return seeds;
            }

            if (round % 60 == 6)
            {
                onWaiting?.Invoke(obstacle);
            }

            await Task.Delay(Pause, cancellation);
        }
    }

    private async Task<(IReadOnlyList<NodeAddress>? Seeds, string Obstacle)> TryAsync(
        RemoteChannel peers,
        CancellationToken cancellation
    )
    {
        try
        {
            // A node with a wrong clock would be handed subjects that it cannot serve.
            health.DatabaseClockRead(await database.ReadAsync(MemberTable.ClockAsync, cancellation));
            if (health.ClockTrouble is { } trouble)
            {
                return (null, trouble);
            }

            var answers = await Task.WhenAll(
                endpoints.Peers.Select(async peer => Checked(peer, await peers.PingAsync(peer)))
            );
            if (answers.Any(answer => answer.Pong is { IsMember: true }))
            {
                return (endpoints.Peers, "");
            }

            var obstacle =
                !endpoints.MayFound
                    ? "no node in --join is up, and only a node that the list names may start the cluster"
                : await TryFoundAsync(cancellation) is { } other
                    ? $"the database was in use by {other.Address} a moment ago"
                : null;
            return (
                obstacle is null ? [] : null,
                string.Join("; ", answers.Select(answer => answer.Refusal?.Reason).Prepend(obstacle).OfType<string>())
            );
        }
        catch (Exception fault) when (Database.IsOutage(fault))
        {
            return (null, "the database is unavailable");
        }
    }

    /// <summary>Null on success, or a node that stands in the way. A dead node's line lapses; a stranger's that is being renewed never will.</summary>
    private async Task<MemberRow?> TryFoundAsync(CancellationToken cancellation)
    {
        var others = await registration.TryFoundAsync(endpoints.Advertised, cancellation);
        if (
            others is [var eldest, ..]
            && !endpoints.Peers.Any(peer => others.Exists(other => other.Address == peer.ToString()))
        )
        {
            _signaturesOfStrangers.Add(eldest);
            if (
                _signaturesOfStrangers.Count(signature => signature.Incarnation == eldest.Incarnation)
                >= SignaturesOfTheLiving
            )
            {
                throw new DtrException(MemberRegistration.TakenBy(eldest));
            }
        }

        return others.FirstOrDefault();
    }

    private Wire.Reply Checked(NodeAddress peer, Wire.Reply answer) =>
        answer switch
        {
            { Pong: { } pong } when pong.DatabaseId != database.Id => throw new DtrException(
                $"The node at {peer} uses another database. Give every node of a cluster the same --database."
            ),
            { Refusal.Kind: Wire.Refusal.Types.Kind.Invalid } => throw new DtrException($"{answer.Refusal.Reason}."),
            _ => answer,
        };
}
