using Akka.Actor;
using Akka.Event;
using Dtr.Actors.Health;
using Dtr.Actors.Hosting;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Accounts;

/// <summary>
/// The cluster singleton that delivers. Each target has a child of its own, so a dead one holds up no other.
/// </summary>
internal sealed class Deliverer(Database database, NodeContext node) : UntypedActor
{
    protected override void PreStart()
    {
        foreach (var target in node.Settings.Targets)
        {
            Context.ActorOf(Props.Create(() => new TargetWorker(target, database, node)));
        }
    }

    protected override void OnReceive(object message) => Unhandled(message);

    private sealed class TargetWorker(TargetSettings target, Database database, NodeContext node)
        : Worker(WorkerNames.Deliverer(target.Name), node.Health.Workers)
    {
        private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

        private readonly Dispatcher _dispatcher = new(target, database, node.Settings.Guard, node.Clock);

        protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
        {
            var wasPaused = _dispatcher.PauseReason is not null;
            var wasBraked = _dispatcher.IsBraked;
            var hasMore = await _dispatcher.RoundAsync(node.Health.TrustedNow, cancellation);
            LogPauseOrResumption(wasPaused);
            if (_dispatcher.IsBraked != wasBraked)
            {
                Log.Warning(
                    "The brake of target {0} is {1}",
                    target.Name,
                    wasBraked ? "released" : "on, so deactivations wait"
                );
            }

            // The dispatcher does the waiting, so that an attempt that ends is settled at once.
            if (!hasMore)
            {
                await _dispatcher.WaitAsync(Interval);
            }

            return TimeSpan.Zero;
        }

        protected override void PostStop()
        {
            _dispatcher.Dispose();
            base.PostStop();
        }

        private void LogPauseOrResumption(bool wasPaused)
        {
            var isPaused = _dispatcher.PauseReason is not null;
            if (isPaused != wasPaused)
            {
                var state = isPaused ? $"paused: {_dispatcher.PauseReason}" : "running again";
                Log.Warning("Target {0} is {1}", target.Name, state);
            }
        }
    }
}
