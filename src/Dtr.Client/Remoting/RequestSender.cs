using static Dtr.Protocol.Wire.Refusal.Types;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Remoting;

/// <summary>Repeats a request until it is answered, refused for good, or out of time.</summary>
internal sealed class RequestSender(IChannel channel, RetryPolicy retries) : IAsyncDisposable
{
    private const int MostRequestsInFlight = 512;

    // Callers beyond the limit wait here, not in the node's mailbox.
    private readonly SemaphoreSlim _inFlight = new(MostRequestsInFlight);

    public async Task<Wire.Reply> AskAsync(Wire.Request request, CancellationToken cancellation)
    {
        await _inFlight.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            return await RetryAsync(request, cancellation).ConfigureAwait(false);
        }
        finally
        {
            _inFlight.Release();
        }
    }

    public ValueTask DisposeAsync() => channel.DisposeAsync();

    private async Task<Wire.Reply> RetryAsync(Wire.Request request, CancellationToken cancellation)
    {
        var backoff = new Backoff(retries);
        while (true)
        {
            var reply = await channel.SendAsync(request, backoff.TimeLeft, cancellation).ConfigureAwait(false);
            if (reply.Refusal is not { } refusal)
            {
                return reply;
            }

            if (refusal.Kind == Kind.Invalid)
            {
                throw new DtrException(refusal.Reason);
            }

            var isBusy = refusal.Kind == Kind.Busy;
            await backoff.PauseAsync(refusal.Reason, isBusy, cancellation).ConfigureAwait(false);
        }
    }
}
