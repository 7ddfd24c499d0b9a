using Dtr.Actors.Health;
using Dtr.Actors.Hosting;
using Dtr.Client.Remoting;
using Dtr.Protocol.Remoting;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Membership;

/// <summary>
/// Decides, before the actor system starts, whether a node joins the running cluster or starts one. Akka's own rule
/// lets only the first seed start a cluster, and cannot tell a dead cluster from one that it cannot reach. The database
/// can.
/// </summary>
internal sealed class ClusterBootstrap(
    Endpoints endpoints,
    Database database,
    MemberRegistration registration,
    NodeHealth health
)
{
    // A dead node's row lapses. One that has been renewed this often belongs to a living node.
    private const int RenewalsOfALivingNode = 3;

    // The operator hears why the node waits after three seconds, and then twice a minute.
    private const int FirstReportedRound = 6;
    private const int RoundsBetweenReports = 60;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private readonly HashSet<MemberRow> _renewalsOfStrangers = [];

    /// <summary>The nodes to join, or none if this node is to start the cluster. Waits while neither is safe.</summary>
    public async Task<IReadOnlyList<NodeAddress>> FindSeedsAsync(
        Action<string>? onWaiting,
        CancellationToken cancellation
    )
    {
        await using var peers = new RemoteChannel(endpoints.Peers, endpoints.Certificates);
        for (var round = 1; ; round++)
        {
            switch (await TryRoundAsync(peers, cancellation))
            {
                case NextStep.Join:
                    return endpoints.Peers;
                case NextStep.StartCluster:
                    return [];
                case NextStep.Wait wait when round % RoundsBetweenReports == FirstReportedRound:
                    onWaiting?.Invoke(wait.Obstacle);
                    break;
            }

            await Task.Delay(Pause, cancellation);
        }
    }

    private static NextStep.Wait WaitFor(string obstacle, Wire.Reply[] answers)
    {
        var refusals = answers.Select(answer => answer.Refusal?.Reason).OfType<string>();
        return new NextStep.Wait(string.Join("; ", refusals.Prepend(obstacle)));
    }

    private async Task<NextStep> TryRoundAsync(RemoteChannel peers, CancellationToken cancellation)
    {
        try
        {
            return await RoundAsync(peers, cancellation);
        }
        catch (Exception fault) when (DatabaseFaults.IsOutage(fault))
        {
            return new NextStep.Wait($"the database is unavailable ({DatabaseFaults.CauseOf(fault)})");
        }
    }

    private async Task<NextStep> RoundAsync(RemoteChannel peers, CancellationToken cancellation)
    {
        // A node with a wrong clock would be handed subjects that it cannot serve.
        health.DatabaseClockRead(await database.ReadAsync(MemberTable.ClockAsync, cancellation));
        if (health.ClockTrouble is { } trouble)
        {
            return new NextStep.Wait(trouble);
        }

        var answers = await Task.WhenAll(endpoints.Peers.Select(peer => PingAsync(peers, peer)));
        if (answers.Any(answer => answer.Pong is { IsMember: true }))
        {
            return new NextStep.Join();
        }

        if (!endpoints.MayStartCluster)
        {
            return WaitFor(
                "no node in --join is up, and only a node that the list names may start the cluster",
                answers
            );
        }

        var users = await registration.TryClaimDatabaseAsync(endpoints.Advertised, cancellation);
        if (users.Count == 0)
        {
            return new NextStep.StartCluster();
        }

        RefuseAnotherLivingCluster(users);
        return WaitFor($"the database was in use by {users[0].Address} a moment ago", answers);
    }

    private void RefuseAnotherLivingCluster(List<MemberRow> users)
    {
        var peerAddresses = endpoints.Peers.Select(peer => peer.ToString());
        if (users.IntersectBy(peerAddresses, user => user.Address).Any())
        {
            return;
        }

        var eldest = users[0];
        _renewalsOfStrangers.Add(eldest);
        if (_renewalsOfStrangers.Count(row => row.Incarnation == eldest.Incarnation) >= RenewalsOfALivingNode)
        {
            throw new DtrException(MemberRegistration.TakenBy(eldest));
        }
    }

    private async Task<Wire.Reply> PingAsync(RemoteChannel peers, NodeAddress peer)
    {
        var answer = await peers.PingAsync(peer);
        if (answer.Pong is { } pong && pong.DatabaseId != database.Id)
        {
            throw new DtrException(
                $"The node at {peer} uses another database. Give every node of a cluster the same --database."
            );
        }

        if (answer.Refusal is { Kind: Wire.Refusal.Types.Kind.Invalid } refusal)
        {
            throw new DtrException($"{refusal.Reason}.");
        }

        return answer;
    }

    private abstract record NextStep
    {
        public sealed record Join : NextStep;

        public sealed record StartCluster : NextStep;

        public sealed record Wait(string Obstacle) : NextStep;
    }
}
