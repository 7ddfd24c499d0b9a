using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Remoting;

/// <summary>A way to reach a node's remoting handler: over the network, or inside the node's own process.</summary>
internal interface IChannel : IAsyncDisposable
{
    /// <summary>One attempt. A failure to get through comes back as a refusal that may be retried.</summary>
    Task<Wire.Reply> SendAsync(Wire.Request request, TimeSpan timeout, CancellationToken cancellation);
}
