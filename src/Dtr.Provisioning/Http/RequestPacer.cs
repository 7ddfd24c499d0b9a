using Dtr.Provisioning.Delivery;

namespace Dtr.Provisioning.Http;

/// <summary>
/// Says when a target's next request may go: in its turn, and not during a pause.
/// The dispatcher starts no attempt during a pause, but those that are already under way must keep it too.
/// </summary>
internal sealed class RequestPacer(int requestsPerMinute, TimeProvider clock)
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestBackOff = Pause.UsualLength;
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);

    private readonly Lock _lock = new();
    private readonly long _started = clock.GetTimestamp();
    private readonly TimeSpan _interval =
        requestsPerMinute == 0 ? TimeSpan.Zero : TimeSpan.FromMinutes(1) / requestsPerMinute;

    private TimeSpan _nextTurn;
    private TimeSpan _backOff;
    private CurrentPause? _pause;

    // Instants here are spans since the pacer was made, so a clock that jumps moves none of them.
    private TimeSpan Now => clock.GetElapsedTime(_started);

    /// <exception cref="TargetPausedException">The turn has come during a pause.</exception>
    public async Task WaitForTurnAsync(CancellationToken cancellation)
    {
        await Task.Delay(TakeTurn(), clock, cancellation);
        ThrowIfPaused();
    }

    /// <summary>Begins a pause, or lengthens the one that there is. Returns the exception that tells of it.</summary>
    /// <param name="retryAfter">How long the target asked for. Without it, each pause is twice the one before.</param>
    public TargetPausedException BeginPause(string reason, TimeSpan? retryAfter, bool isRateLimit)
    {
        lock (_lock)
        {
            var now = Now;

            // Requests that meet the same trouble together count as one.
            var isPaused = _pause is not null && _pause.Until > now;
            if (!isPaused)
            {
                _backOff = Clamp(_backOff * 2, LongestBackOff);
            }

            var length = Clamp(retryAfter ?? _backOff, LongestPause);
            var pause = new CurrentPause(now + length, reason, isRateLimit);
            if (_pause is null || pause.Until > _pause.Until)
            {
                _pause = pause;
            }

            return pause.ToException(now);
        }
    }

    /// <summary>The target has answered, so its next pause is a short one again.</summary>
    public void ResetBackOff()
    {
        lock (_lock)
        {
            _backOff = TimeSpan.Zero;
        }
    }

    public void Resume()
    {
        lock (_lock)
        {
            _pause = null;
        }
    }

    private static TimeSpan Clamp(TimeSpan pause, TimeSpan longest) =>
        TimeSpan.FromTicks(Math.Clamp(pause.Ticks, ShortestPause.Ticks, longest.Ticks));

    /// <summary>Returns how far off the turn is.</summary>
    private TimeSpan TakeTurn()
    {
        lock (_lock)
        {
            var now = Now;
            var turn = _nextTurn > now ? _nextTurn : now;
            _nextTurn = turn + _interval;
            return turn - now;
        }
    }

    private void ThrowIfPaused()
    {
        lock (_lock)
        {
            var now = Now;
            if (_pause is not null && _pause.Until > now)
            {
                throw _pause.ToException(now);
            }
        }
    }

    private sealed record CurrentPause(TimeSpan Until, string Reason, bool IsRateLimit)
    {
        public TargetPausedException ToException(TimeSpan now)
        {
            var left = Until - now;
            Pause pause = IsRateLimit ? new Pause.RateLimit(left) : new Pause.Outage(left);
            return new TargetPausedException(Reason, pause);
        }
    }
}
