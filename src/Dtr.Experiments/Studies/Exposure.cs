using Dtr.Core.Reconciliation;
using Dtr.Experiments.Workload;
using Steps = System.Collections.Generic.List<(System.DateTimeOffset From, Dtr.Experiments.Workload.Account State)>;

namespace Dtr.Experiments.Studies;

/// <summary>Means for one identity's year. A write is needless if it puts an account in a state that the source does not show then.</summary>
internal sealed record ExposureRow(
    double Disorder,
    string Method,
    double WronglyActiveHours,
    double WronglyInactiveHours,
    double Writes,
    double NeedlessWrites
);

/// <summary>
/// Replays deliveries on a simulated clock, and compares each method at every moment with what the source itself shows then.
/// No method is handicapped: each sets a future-dated record aside, and works out its state anew at the very instant that one arrives or falls due.
/// </summary>
internal static class Exposure
{
    public static readonly TimeSpan Transit = TimeSpan.FromMinutes(15);
    public static readonly string[] Names = [.. Methods.Names, "DTR polled every 40 min", "DTR polled every 3 h"];
    private static readonly DateTimeOffset End = Generator.DefaultStart.AddDays(Parameters.HorizonDays);

    // DTR must see a correction that is not due yet, since that is what withdraws the date that it replaces.
    private static readonly Func<FactRecord[], DateTimeOffset, Account>[] Snapshots =
    [
        .. Methods
            .All[..^1]
            .Select(
                Func<FactRecord[], DateTimeOffset, Account> (baseline) =>
                    (known, time) => baseline(known.Where(record => record.EffectiveAt <= time))
            ),
        (known, time) => Account.Of(Timeline.Of(known).FoldTo(time).State),
    ];

    public static List<ExposureRow> Measure(double disorder, IReadOnlyCollection<Identity> identities)
    {
        var totals = identities.Select(Of).ToList();
        return
        [
            .. Names.Select(
                (name, method) =>
                    new ExposureRow(
                        disorder,
                        name,
                        Mean(method, t => t.Active),
                        Mean(method, t => t.Inactive),
                        Mean(method, t => t.Writes),
                        Mean(method, t => t.Needless)
                    )
            ),
        ];

        double Mean(int method, Func<Tally, double> figure) =>
            Math.Round(totals.Average(identity => figure(identity[method])), 3);
    }

    private static Tally[] Of(Identity identity)
    {
        // The order is that of Table III, so a record that was overtaken arrives with the one that overtook it.
        var arrived = DateTimeOffset.MinValue;
        var arrivals = Array.ConvertAll(identity.Delivered, record =>
            arrived = Latest(arrived, record.ModifiedAt + Transit)
        );
        var source = StepsOf(
            identity.Emitted.SelectMany(record => new[] { record.ModifiedAt, record.EffectiveAt }),
            identity.History.At
        );
        var methods = Array.ConvertAll(Snapshots, method =>
            StepsOf(arrivals.Concat(identity.Delivered.Select(record => record.EffectiveAt)), time =>
                method(identity.Delivered[..arrivals.Count(arrival => arrival <= time)], time)
            )
        );
        return
        [
            .. methods
                .Append(Polled(methods[^1], TimeSpan.FromMinutes(40)))
                .Append(Polled(methods[^1], TimeSpan.FromHours(3)))
                .Select(steps => Compare(steps, source)),
        ];
    }

    private static Steps StepsOf(IEnumerable<DateTimeOffset> instants, Func<DateTimeOffset, Account> stateAt)
    {
        Steps steps = [(DateTimeOffset.MinValue, default)];
        foreach (var instant in instants.Where(instant => instant < End).Distinct().Order())
        {
            if (stateAt(instant) is var state && state != steps[^1].State)
            {
                steps.Add((instant, state));
            }
        }

        return steps;
    }

    private static Steps Polled(Steps exact, TimeSpan interval) =>
        StepsOf(
            exact.Skip(1).Select(step => step.From.AddTicks(interval.Ticks - (step.From.UtcTicks % interval.Ticks))),
            time => At(exact, time)
        );

    private static Tally Compare(Steps method, Steps source)
    {
        var edges = method.Skip(1).Concat(source.Skip(1)).Select(step => step.From).Append(End).Order().ToList();
        var spans = edges
            .Zip(edges.Skip(1), (from, to) =>
                (Found: At(method, from).Active, Right: At(source, from).Active, (to - from).TotalHours)
            )
            .ToList();
        return new(
            spans.Where(span => span.Found && !span.Right).Sum(span => span.TotalHours),
            spans.Where(span => !span.Found && span.Right).Sum(span => span.TotalHours),
            method.Count - 1,
            method.Skip(1).Count(write => write.State != At(source, write.From))
        );
    }

    private static Account At(Steps steps, DateTimeOffset time) => steps.FindLast(step => step.From <= time).State;

    private static DateTimeOffset Latest(DateTimeOffset a, DateTimeOffset b) => a > b ? a : b;

    private sealed record Tally(double Active, double Inactive, int Writes, int Needless);
}
