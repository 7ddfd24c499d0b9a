using Akka.Actor;
using Dtr.Client.Remoting;
using Dtr.Protocol.Remoting;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Remoting;

/// <summary>Lets a host that embeds the node use the same client as a producer does.</summary>
internal sealed class LocalChannel(Task<IActorRef> handler) : IChannel
{
    // Longer than the node tries before it says that it cannot answer.
    private static readonly TimeSpan LongestAttempt = TimeSpan.FromSeconds(20);

    public async Task<Wire.Reply> SendAsync(Wire.Request request, TimeSpan timeout, CancellationToken cancellation)
    {
        try
        {
            var started = await handler.WaitAsync(timeout, cancellation).ConfigureAwait(false);
            return await started.Ask<Wire.Reply>(request, LongestAttempt, cancellation).ConfigureAwait(false);
        }
        catch (Exception fault) when (fault is TimeoutException or AskTimeoutException)
        {
            return Refusals.Unavailable("the node is starting or stopping");
        }
    }

    public ValueTask DisposeAsync() => default;
}
