namespace Dtr.Intake.Sources;

/// <summary>A listed file, and how long it has been watched. The spans count from any fixed moment.</summary>
/// <param name="AsOf">Its own time, or when it was first listed if it claims to be later than that.</param>
/// <param name="WaitingSince">When the writing of a file of this name was first noticed.</param>
internal sealed record Arrival(
    ListedFile File,
    DateTimeOffset AsOf,
    TimeSpan UnchangedSince,
    TimeSpan WaitingSince,
    bool IsSettled
);

/// <summary>Compares each listing of a source with those before, to tell which files are still being written.</summary>
internal sealed class Arrivals(TimeSpan settle)
{
    private Dictionary<string, Arrival> _byName = [];

    /// <summary>The files that may be taken now, in order. No file overtakes one that is waiting.</summary>
    /// <param name="arrivals">Oldest first.</param>
    public static List<Arrival> Ready(IReadOnlyList<Arrival> arrivals)
    {
        // A file's time is that of its last write until its writer sets another, so one that began first may be older.
        var waitingSince = arrivals
            .Where(arrival => !arrival.IsSettled)
            .Min(arrival => (TimeSpan?)arrival.WaitingSince);
        return [.. arrivals.TakeWhile(arrival => arrival.IsSettled && IsAhead(arrival))];

        bool IsAhead(Arrival arrival) => waitingSince is null || arrival.WaitingSince < waitingSince;
    }

    /// <summary>Takes a listing, and returns its files oldest first.</summary>
    public List<Arrival> Observe(IEnumerable<ListedFile> listing, DateTimeOffset now, TimeSpan uptime)
    {
        var arrivals = listing
            .DistinctBy(file => file.Name)
            .Select(file => ArrivalOf(file, now, uptime))
            .OrderBy(arrival => arrival.AsOf)
            .ThenBy(arrival => arrival.File.Time)
            .ThenBy(arrival => arrival.File.Name, StringComparer.Ordinal)
            .ToList();
        _byName = arrivals.ToDictionary(arrival => arrival.File.Name);
        return arrivals;
    }

    private Arrival ArrivalOf(ListedFile file, DateTimeOffset now, TimeSpan uptime)
    {
        var known = _byName.GetValueOrDefault(file.Name);
        if (known?.File == file)
        {
            return known with { IsSettled = file.IsKnownWhole || uptime - known.UnchangedSince >= settle };
        }

        var asOf = file.Time < now ? file.Time : now;
        var waitingSince = known is { IsSettled: false } ? known.WaitingSince : uptime;
        return new Arrival(file, asOf, UnchangedSince: uptime, waitingSince, IsSettled: file.IsKnownWhole);
    }
}
