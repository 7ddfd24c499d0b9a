using Akka.Actor;
using Dtr.Actors.Health;
using Dtr.Actors.Hosting;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>
/// The cluster singleton that makes timers durable. An actor's own timer dies with it, so this reads the due index and
/// wakes each subject shortly before its time. A needless wake-up is harmless; an overdue subject is woken until it has
/// fired.
/// </summary>
internal sealed class Waker(Database database, IActorRef subjects, NodeContext node)
    : Worker(WorkerNames.Waker, node.Health.Workers)
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    // Long enough for a subject that has fired to have left the index.
    private static readonly TimeSpan WakeAgainAfter = TimeSpan.FromSeconds(1.5);

    // Monotonic timestamps, for the actions that the last round saw.
    private Dictionary<DueAction, long> _wokenAt = [];

    protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
    {
        var now = node.Health.TrustedNow;
        var due = await database.ReadAsync(
            session => ScheduleTable.DueAsync(session, now + node.Settings.WakeAhead, node.Settings.MaxWoken),
            cancellation
        );

        var wokenAt = new Dictionary<DueAction, long>();
        foreach (var action in due.DistinctBy(action => action.Subject))
        {
            if (NeedsWaking(action, now))
            {
                subjects.Tell(new Wake(action.Subject, action.DueAt), ActorRefs.NoSender);
                wokenAt[action] = node.Clock.GetTimestamp();
            }
            else
            {
                wokenAt[action] = _wokenAt[action];
            }
        }

        _wokenAt = wokenAt;
        return Interval;
    }

    private bool NeedsWaking(DueAction action, DateTimeOffset now)
    {
        if (!_wokenAt.TryGetValue(action, out var lastWoken))
        {
            return true;
        }

        var isOverdue = now - action.DueAt > WakeAgainAfter;
        return isOverdue && node.Clock.GetElapsedTime(lastWoken) > WakeAgainAfter;
    }
}
