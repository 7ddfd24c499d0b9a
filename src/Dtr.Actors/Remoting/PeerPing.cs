using Akka.Actor;
using Dtr.Actors.Health;
using Dtr.Actors.Operations;
using Dtr.Protocol.Remoting;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Remoting;

/// <summary>Both ends of the ping by which members learn of each other's health.</summary>
internal static class PeerPing
{
    /// <exception cref="AskTimeoutException">The peer did not answer in time.</exception>
    public static async Task<PeerHealth?> AskAsync(ActorSystem system, NodeAddress peer, TimeSpan timeout)
    {
        var handler = system.ActorSelection(peer.HandlerSeenFrom(system));
        var reply = await handler.Ask<Wire.Reply>(new Wire.Request { Ping = new Wire.Empty() }, timeout);
        if (reply.Pong is not { } pong)
        {
            return null;
        }

        var unfit = pong.Health is { HasUnfit: true } ? pong.Health.Unfit : null;
        var workers = pong.Health?.Workers.Select(ToModel).ToList();
        return new PeerHealth(peer.ToString(), IsReady: !pong.HasNotReady, unfit, workers);
    }

    public static Wire.Pong Answer(StatusQueries status)
    {
        var pong = new Wire.Pong
        {
            DatabaseId = status.DatabaseId,
            IsMember = status.IsMember,
            Health = new Wire.PeerHealth { Workers = { status.Workers.Select(ToWire) } },
        };
        if (status.NotReady is { } reason)
        {
            pong.NotReady = reason;
        }

        if (status.Unfit is { } unfit)
        {
            pong.Health.Unfit = unfit;
        }

        return pong;
    }

    private static Wire.WorkerReport ToWire(WorkerReport report)
    {
        var wire = new Wire.WorkerReport { Name = report.Name, IsRunning = report.IsRunning };
        if (report.SinceRound is { } since)
        {
            wire.MillisecondsSinceRound = (long)since.TotalMilliseconds;
        }

        if (report.Failure is { } failure)
        {
            wire.Failure = failure;
        }

        return wire;
    }

    private static WorkerReport ToModel(Wire.WorkerReport wire) =>
        new(
            wire.Name,
            wire.IsRunning,
            wire.HasMillisecondsSinceRound ? TimeSpan.FromMilliseconds(wire.MillisecondsSinceRound) : null,
            wire.HasFailure ? wire.Failure : null
        );
}
