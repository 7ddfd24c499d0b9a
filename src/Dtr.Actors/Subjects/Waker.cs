using Akka.Actor;
using Dtr.Actors.Hosting;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>
/// The cluster singleton that makes timers durable. An actor's own timer dies with it, so this reads the due index and
/// wakes each subject shortly before its time. A needless wake-up is harmless; an overdue subject is woken until it has fired.
/// </summary>
internal sealed class Waker(Database database, IActorRef subjects, NodeContext node) : Poller
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    // Long enough for a subject that has fired to have left the index.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1.5);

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
            if (
                !_wokenAt.TryGetValue(action, out var last)
                || (now - action.DueAt > Patience && node.Clock.GetElapsedTime(last) > Patience)
            )
            {
                subjects.Tell(new Wake(action.Subject, action.DueAt), ActorRefs.NoSender);
                last = node.Clock.GetTimestamp();
            }

            wokenAt[action] = last;
        }

        _wokenAt = wokenAt;
        return Interval;
    }
}
