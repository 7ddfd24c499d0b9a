using Akka.Actor;
using Akka.Event;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Hosting;

/// <summary>An actor that repeats one piece of database work, one round at a time, through any outage.</summary>
internal abstract class Poller : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRound = TimeSpan.FromSeconds(30);

    private string? _lastFault;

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

    protected override void PreStart() => Self.Tell(Poll.Instance);

    private async Task<TimeSpan> TryRoundAsync()
    {
        using var deadline = new CancellationTokenSource(LongestRound);
        try
        {
            var pause = await RoundAsync(deadline.Token);
            _lastFault = null;
            return pause;
        }
        catch (Exception fault)
        {
            // The monitor reports an outage, once. Anything else is a fault of ours, and is logged when it first
            // appears.
            if (!Database.IsOutage(fault) && fault is not OperationCanceledException && _lastFault != fault.Message)
            {
                Log.Error(fault, "{0} failed, and will keep trying", GetType().Name);
            }

            _lastFault = fault.Message;
            return PauseAfterFailure;
        }
    }

    private sealed record Poll
    {
        public static readonly Poll Instance = new();
    }
}
