using Akka.Actor;
using Akka.Event;
using Dtr.Actors.Hosting;
using Dtr.Intake.Sources;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Sources;

/// <summary>
/// The cluster singleton of one source. A round may take minutes, so it runs beside the actor, which stays free to hand
/// over. It is no <see cref="Health.Worker"/>: a source is judged by the age of its last import.
/// </summary>
internal sealed class SourceRunner : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan LongestHandOver = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource _stopping = new();
    private readonly ILoggingAdapter _log = Context.GetLogger();
    private readonly SourceSchedule _schedule;
    private Task _round = Task.CompletedTask;
    private bool _hasLoggedFault;

    public SourceRunner(SourceSettings source, Database database, NodeFeatures features, NodeContext node)
    {
        var ledger = new SourceLedger(source.Name, database, node.Clock);
        var fetcher = new SourceFetcher(source, ledger, features, node.Clock, _log);
        _schedule = new SourceSchedule(source, ledger, fetcher, node, _log);

        Receive<Tick>(_ => StartRound());
        Receive<RoundEnded>(ended =>
        {
            LogFault(source, ended.Fault);
            Timers.StartSingleTimer(Tick.Instance, Tick.Instance, _schedule.TickInterval);
        });
        ReceiveAsync<HandOver>(_ => HandOverAsync());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Self.Tell(Tick.Instance);

    protected override void PostStop() => _stopping.Cancel();

    private void StartRound()
    {
        var round = Task.Run(() => _schedule.RoundAsync(_stopping.Token));
        _round = round.PipeTo(
            Self,
            success: () => new RoundEnded(Fault: null),
            failure: fault => new RoundEnded(fault)
        );
    }

    // The next node runs an unfinished import again. If this one lingers, the importer's claim keeps the two apart.
    private async Task HandOverAsync()
    {
        await _stopping.CancelAsync();
        await Task.WhenAny(_round, Task.Delay(LongestHandOver));
        Context.Stop(Self);
    }

    // The health checks report an outage. Anything else needs its stack trace, once.
    private void LogFault(SourceSettings source, Exception? fault)
    {
        var isNews = fault is not (null or OperationCanceledException) && !DatabaseFaults.IsOutage(fault);
        if (isNews && !_hasLoggedFault)
        {
            _log.Error(fault, "The source {0} failed, and will keep trying", source.Name);
        }

        _hasLoggedFault = isNews;
    }

    public sealed record HandOver;

    private sealed record RoundEnded(Exception? Fault);

    private sealed record Tick
    {
        public static readonly Tick Instance = new();
    }
}
