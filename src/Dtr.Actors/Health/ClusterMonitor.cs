using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Dtr.Actors.Hosting;
using Dtr.Actors.Remoting;
using Dtr.Protocol.Remoting;

namespace Dtr.Actors.Health;

/// <summary>
/// Asks the other members how they and their workers are, and takes this node out of the cluster if it alone is unfit.
/// It does not use the database, so it goes on when that is what is broken.
/// </summary>
internal sealed class ClusterMonitor(NodeContext node) : Poller
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestPing = TimeSpan.FromSeconds(2);

    private readonly ActorSystem _system = Context.System;
    private readonly Cluster _cluster = Cluster.Get(Context.System);
    private readonly long _startedAt = node.Clock.GetTimestamp();
    private readonly HandoverRule _handover = new();
    private Watch? _watch;

    protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
    {
        if (node.Health.MembershipTrouble() is not null)
        {
            node.Health.Cluster = ClusterView.None;
            return Interval;
        }

        var peers = await AskPeersAsync();
        node.Health.Cluster = ViewWith(peers);

        var unfit = node.Health.Unfit;
        if (_handover.Observe(unfit is not null, peers, node.Clock.GetElapsedTime(_startedAt)))
        {
            // A graceful leave would wait for actors that are themselves waiting for the database. Downing does not,
            // and is as safe as a crash: the journal's unique key refuses a second writer.
            Log.Error("This node hands its work over, because {0}, and another node is fit", unfit);
            _cluster.Down(_cluster.SelfAddress);
        }

        return Interval;
    }

    private async Task<List<PeerHealth>> AskPeersAsync()
    {
        var state = _cluster.State;
        var others = state.Members.Except(state.Unreachable).Where(member => member.Address != _cluster.SelfAddress);
        var answers = await Task.WhenAll(others.Select(member => AskAsync(NodeAddress.Of(member.Address))));
        return [.. answers.OfType<PeerHealth>()];
    }

    /// <summary>Null if the peer does not answer. The cluster's failure detector deals with that.</summary>
    private async Task<PeerHealth?> AskAsync(NodeAddress peer)
    {
        try
        {
            return await PeerPing.AskAsync(_system, peer, LongestPing);
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }

    private ClusterView ViewWith(List<PeerHealth> peers)
    {
        // Without its database a node reports that. The workers get a fresh chance once it is back.
        if (node.Health.DatabaseTrouble is not null)
        {
            _watch = null;
            return ClusterView.None with { Peers = peers };
        }

        _watch ??= new Watch(node.Clock.GetTimestamp(), new WorkerTracker(WorkerNames.All(node.Settings)));
        var address = NodeAddress.Of(_cluster.SelfAddress).ToString();
        var self = new PeerHealth(address, IsReady: true, Unfit: null, node.Health.Workers.Reports());
        var watchedFor = node.Clock.GetElapsedTime(_watch.StartedAt);
        return new ClusterView(peers, _watch.Workers.Update([self, .. peers], watchedFor), watchedFor);
    }

    private sealed record Watch(long StartedAt, WorkerTracker Workers);
}
