using Akka.Event;
using Dtr.Provisioning;

namespace Dtr.Actors;

/// <summary>The cluster singleton that delivers. Each target has a child of its own, so a dead one holds up no other.</summary>
internal sealed class Deliverer(Database database, Surroundings node) : UntypedActor
{
    protected override void PreStart()
    {
        foreach (var target in node.Settings.Targets)
        {
            Context.ActorOf(Props.Create(() => new TargetWorker(target, database, node)));
        }
    }

    protected override void OnReceive(object message) => Unhandled(message);

    private sealed class TargetWorker(TargetSettings target, Database database, Surroundings node) : Poller
    {
        private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

        private readonly Dispatcher _dispatcher = new(target, database, node.Settings.Guard, node.Clock);

        protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
        {
            var wasPaused = _dispatcher.PauseReason is not null;
            var more = await _dispatcher.RoundAsync(node.Vitals.TrustedNow, cancellation);
            if (_dispatcher.PauseReason is not null != wasPaused)
            {
                Log.Warning(
                    "Target {0} is {1}",
                    target.Name,
                    wasPaused ? "running again" : $"paused: {_dispatcher.PauseReason}"
                );
            }

            await (more ? Task.CompletedTask : _dispatcher.WaitAsync(Interval));
            return TimeSpan.Zero;
        }

        protected override void PostStop() => _dispatcher.Dispose();
    }
}
