using Dtr.Core.Reconciliation;
using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <summary>
/// Means for one identity's year. A write is needless if it puts an account in a state that the source does not show
/// then.
/// </summary>
internal sealed record ExposureRow(
    double Disorder,
    string Method,
    double WronglyActiveHours,
    double WronglyInactiveHours,
    double Writes,
    double NeedlessWrites
);

/// <summary>
/// Replays deliveries on a simulated clock, and compares each method at every moment with what the source itself shows
/// then. No method is handicapped: each sets a future-dated record aside, and works out its state anew at the very
/// instant that one arrives or falls due.
/// </summary>
internal static class Exposure
{
    private static readonly TimeSpan Transit = TimeSpan.FromMinutes(15);

    private static readonly Polling[] Pollings =
    [
        new("DTR polled every 40 min", TimeSpan.FromMinutes(40)),
        new("DTR polled every 3 h", TimeSpan.FromHours(3)),
    ];

    /// <summary>A row for each method, and then one for each interval of polling.</summary>
    public static List<ExposureRow> Measure(double disorder, IReadOnlyCollection<Identity> identities) =>
        [.. identities.SelectMany(Tallies).GroupBy(tally => tally.Method).Select(tallies => Mean(disorder, tallies))];

    private static ExposureRow Mean(double disorder, IGrouping<string, Tally> tallies) =>
        new(
            disorder,
            tallies.Key,
            Results.Round(tallies.Average(tally => tally.WronglyActiveHours)),
            Results.Round(tallies.Average(tally => tally.WronglyInactiveHours)),
            Results.Round(tallies.Average(tally => tally.Writes)),
            Results.Round(tallies.Average(tally => tally.NeedlessWrites))
        );

    private static IEnumerable<Tally> Tallies(Identity identity)
    {
        var sourceInstants = identity.Emitted.SelectMany(record => new[] { record.ModifiedAt, record.EffectiveAt });
        var source = new StateOverTime(sourceInstants, identity.History.At);
        var arrivals = ArrivalTimes(identity.Delivered);
        var found = Methods.Each(method => Replay(method, identity.Delivered, arrivals));

        foreach (var method in Methods.All)
        {
            yield return Compare(method.Name(), found[method], source);
        }

        foreach (var polling in Pollings)
        {
            yield return Compare(polling.Name, found.Dtr.PolledEvery(polling.Interval), source);
        }
    }

    // The order is that of Table III, so a record that was overtaken arrives with the one that overtook it.
    private static List<DateTimeOffset> ArrivalTimes(FactRecord[] delivered)
    {
        var arrivals = new List<DateTimeOffset>();
        var latest = DateTimeOffset.MinValue;
        foreach (var record in delivered)
        {
            var unhindered = record.ModifiedAt + Transit;
            if (unhindered > latest)
            {
                latest = unhindered;
            }

            arrivals.Add(latest);
        }

        return arrivals;
    }

    private static StateOverTime Replay(Method method, FactRecord[] delivered, List<DateTimeOffset> arrivals)
    {
        var dueTimes = delivered.Select(record => record.EffectiveAt);
        return new StateOverTime(arrivals.Concat(dueTimes), StateAt);

        CompactState StateAt(DateTimeOffset time)
        {
            var known = delivered[..arrivals.Count(arrival => arrival <= time)];
            if (method == Method.Dtr)
            {
                // DTR must see a correction that is not due yet, since that withdraws the date that it replaces.
                return CompactState.Of(Timeline.Of(known).FoldTo(time).State);
            }

            return method.Run(known.Where(record => record.EffectiveAt <= time));
        }
    }

    private static Tally Compare(string method, StateOverTime found, StateOverTime source)
    {
        // Between two neighbouring edges, neither side changes.
        var changes = found.Changes.Concat(source.Changes);
        var edges = changes.Select(change => change.At).Append(StateOverTime.End).Order().ToList();

        var wronglyActiveHours = 0.0;
        var wronglyInactiveHours = 0.0;
        foreach (var (from, to) in edges.Zip(edges.Skip(1)))
        {
            var finding = new Finding(found.At(from), source.At(from));
            if (finding.IsFalseActive)
            {
                wronglyActiveHours += (to - from).TotalHours;
            }
            else if (finding.IsFalseInactive)
            {
                wronglyInactiveHours += (to - from).TotalHours;
            }
        }

        var needlessWrites = found.Changes.Count(write => write.State != source.At(write.At));
        return new Tally(method, wronglyActiveHours, wronglyInactiveHours, found.Changes.Count, needlessWrites);
    }

    private sealed record Polling(string Name, TimeSpan Interval);

    /// <summary>One method over one identity's year.</summary>
    private sealed record Tally(
        string Method,
        double WronglyActiveHours,
        double WronglyInactiveHours,
        int Writes,
        int NeedlessWrites
    );
}
