using Dtr.Storage.Subjects;

namespace Dtr.Actors.Health;

/// <summary>
/// How long the oldest pending row has waited, measured by watching the pending table. That needs no clock to be right
/// but this node's monotonic one. A row that was there before the node started counts from then.
/// </summary>
internal sealed class PendingAge
{
    private readonly Queue<Sighting> _sightings = new();
    private long _newestSeen;

    /// <param name="now">By a monotonic clock.</param>
    public TimeSpan Observe(PendingRange pending, TimeSpan now)
    {
        while (_sightings.TryPeek(out var first) && !(pending.Oldest <= first.Newest))
        {
            _sightings.Dequeue();
        }

        if (pending.Newest is { } newest && (_sightings.Count == 0 || newest > _newestSeen))
        {
            _sightings.Enqueue(new Sighting(newest, now));
            _newestSeen = newest;
        }

        return _sightings.TryPeek(out var oldest) ? now - oldest.At : TimeSpan.Zero;
    }

    /// <summary>The rows up to this one had been written by then.</summary>
    private readonly record struct Sighting(long Newest, TimeSpan At);
}
