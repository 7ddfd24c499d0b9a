using System.Diagnostics;
using System.Globalization;
using static Dtr.Protocol.Wire.Refusal.Types;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Remoting;

/// <summary>A way to reach an ingress: over remoting, or inside the node's own process.</summary>
internal interface IChannel : IAsyncDisposable
{
    /// <summary>One attempt. A failure to get through comes back as a refusal of the kind that may be retried.</summary>
    Task<Wire.Reply> SendAsync(Wire.Request request, TimeSpan timeout, CancellationToken cancellation);
}

/// <summary>Repeats a request until it is answered, refused for good, or out of time.</summary>
internal sealed class RequestSender(
    IChannel channel,
    TimeSpan timeout,
    bool waitWhileBusy,
    Action<string>? onRetry = null
) : IAsyncDisposable
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(700);

    // Callers beyond this wait here, not in the node's mailbox.
    private readonly SemaphoreSlim _inFlight = new(512);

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
        var (waiting, left) = (Stopwatch.StartNew(), timeout);
        for (var pause = TimeSpan.FromMilliseconds(25); ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            var reply = await channel.SendAsync(request, left, cancellation).ConfigureAwait(false);
            switch (reply.Refusal)
            {
                case null:
                    return reply;
                case { Kind: Kind.Invalid }:
                    throw new DtrException(reply.Refusal.Reason);
                case { Kind: Kind.Busy } when waitWhileBusy:
                    waiting.Restart();
                    break;
                default:
                    onRetry?.Invoke(reply.Refusal.Reason);
                    break;
            }

            await Task.Delay(pause * (0.8 + (0.4 * Random.Shared.NextDouble())), cancellation).ConfigureAwait(false);
            left = timeout - waiting.Elapsed;
            if (left <= TimeSpan.Zero)
            {
                throw new NodeUnavailableException(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"No node answered within {timeout.TotalSeconds:0.###} s: {reply.Refusal.Reason}."
                    ),
                    isBusy: reply.Refusal.Kind == Kind.Busy
                );
            }
        }
    }
}
