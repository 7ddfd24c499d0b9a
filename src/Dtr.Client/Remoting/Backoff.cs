using System.Diagnostics;
using System.Globalization;

namespace Dtr.Client.Remoting;

/// <summary>The growing pauses between the attempts of one request.</summary>
internal sealed class Backoff(RetryPolicy policy)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(700);

    private readonly Stopwatch _waiting = Stopwatch.StartNew();
    private TimeSpan _pause = FirstPause;

    /// <summary>How long the next attempt may take.</summary>
    public TimeSpan TimeLeft { get; private set; } = policy.Timeout;

    /// <summary>Waits until it is time for another attempt.</summary>
    /// <exception cref="NodeUnavailableException">There is no time left for one.</exception>
    public async Task PauseAsync(string reason, bool isBusy, CancellationToken cancellation)
    {
        if (isBusy && policy.WaitsWhileBusy)
        {
            _waiting.Restart();
        }
        else
        {
            policy.OnRetry?.Invoke(reason);
        }

        var jitter = 0.8 + (0.4 * Random.Shared.NextDouble());
        await Task.Delay(_pause * jitter, cancellation).ConfigureAwait(false);
        _pause = _pause * 2 < LongestPause ? _pause * 2 : LongestPause;

        TimeLeft = policy.Timeout - _waiting.Elapsed;
        if (TimeLeft <= TimeSpan.Zero)
        {
            var seconds = policy.Timeout.TotalSeconds.ToString("0.###", CultureInfo.InvariantCulture);
            throw new NodeUnavailableException($"No node answered within {seconds} s: {reason}.", isBusy);
        }
    }
}
