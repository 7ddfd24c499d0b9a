using Akka.Actor;
using Akka.Event;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Hosting;

/// <summary>An actor that repeats one piece of work, one round at a time, through any outage.</summary>
internal abstract class Poller : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRound = TimeSpan.FromSeconds(30);

    private bool _hasLoggedFault;

    protected Poller()
    {
        ReceiveAsync<Poll>(async _ =>
        {
            var pause = await TryRoundAsync();
            if (pause == TimeSpan.Zero)
            {
                Self.Tell(Poll.Instance);
            }
            else
            {
                Timers.StartSingleTimer(Poll.Instance, Poll.Instance, pause);
            }
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected ILoggingAdapter Log { get; } = Context.GetLogger();

    /// <summary>Does one round, and returns how long to pause before the next.</summary>
    protected abstract Task<TimeSpan> RoundAsync(CancellationToken cancellation);

    /// <param name="fault">Null if the round finished.</param>
    protected virtual void OnRoundEnded(Exception? fault) { }

    protected override void PreStart() => Self.Tell(Poll.Instance);

    private async Task<TimeSpan> TryRoundAsync()
    {
        using var deadline = new CancellationTokenSource(LongestRound);
        try
        {
            var pause = await RoundAsync(deadline.Token);
            OnRoundEnded(fault: null);
            LogRecovery();
            return pause;
        }
        catch (Exception fault)
        {
            OnRoundEnded(fault);
            LogFault(fault);
            return PauseAfterFailure;
        }
    }

    // The health checks report an outage, and a worker that it stalls. Anything else needs its stack trace, once.
    private void LogFault(Exception fault)
    {
        var isOutage = DatabaseFaults.IsOutage(fault) || fault is OperationCanceledException;
        if (!isOutage && !_hasLoggedFault)
        {
            _hasLoggedFault = true;
            Log.Error(fault, "{0} failed, and will keep trying", GetType().Name);
        }
    }

    private void LogRecovery()
    {
        if (_hasLoggedFault)
        {
            _hasLoggedFault = false;
            Log.Warning("{0} works again", GetType().Name);
        }
    }

    private sealed record Poll
    {
        public static readonly Poll Instance = new();
    }
}
