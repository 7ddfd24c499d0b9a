using Akka.Actor;
using Dtr.Client.Remoting;
using Dtr.Protocol.Remoting;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Requests;

/// <summary>Reaches the ingress from inside the node's own process, so that the same client serves there too.</summary>
internal sealed class LocalChannel(Task<IActorRef> ingress) : IChannel
{
    public async Task<Wire.Reply> SendAsync(Wire.Request request, TimeSpan timeout, CancellationToken cancellation)
    {
        try
        {
            var target = await ingress.WaitAsync(timeout, cancellation).ConfigureAwait(false);
            return await target.Ask<Wire.Reply>(request, TimeSpan.FromSeconds(20), cancellation).ConfigureAwait(false);
        }
        catch (Exception fault) when (fault is TimeoutException or AskTimeoutException)
        {
            return Refusals.Unavailable("the node is starting or stopping");
        }
    }

    public ValueTask DisposeAsync() => default;
}
