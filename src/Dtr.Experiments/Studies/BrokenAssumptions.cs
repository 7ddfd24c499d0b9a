using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <param name="AsPublished">
/// Algorithm 1 to the letter, which keeps only the first record that it sees with an event id.
/// </param>
internal sealed record BrokenRow(
    string Fault,
    double Share,
    ByMethod<double> Exact,
    double AsPublished,
    double DtrFalseActive,
    double DtrFalseInactive
);

/// <summary>
/// Accuracy when the source breaks the paper's contract in a share of its corrections and cancellations.
/// </summary>
internal static class BrokenAssumptions
{
    public const double Disorder = 0.25;

    private static readonly double[] Shares = [0.1, 1];

    private static readonly SourceFault[] Faults =
    [
        new("reuses the event id", (record, previous) => record with { EventId = previous.EventId }),
        new("changes the fact id", (record, _) => record with { FactId = $"{record.FactId}/{record.Revision}" }),
        SlowClock("clock 1 hour slow", TimeSpan.FromHours(1)),
        SlowClock("clock 1 day slow", TimeSpan.FromDays(1)),
        SlowClock("clock 30 days slow", TimeSpan.FromDays(30)),
    ];

    public static List<BrokenRow> Measure(int seed, IReadOnlyCollection<Identity> identities)
    {
        var trials = Faults.SelectMany(fault => Shares.Select(share => new Trial(fault, share)));
        return [.. trials.AsParallel().AsOrdered().Select(trial => Measure(trial, seed, identities))];
    }

    private static BrokenRow Measure(Trial trial, int seed, IReadOnlyCollection<Identity> identities)
    {
        var random = new Random(seed);
        var spoiled = new List<Identity>();
        foreach (var identity in identities)
        {
            spoiled.Add(Spoil(identity, trial, random));
        }

        var scores = Methods.Each(method => Score.Of(method, spoiled));
        var asPublished = Score.Of(Method.Dtr, spoiled.Select(WithoutRepeatedEventIds));
        return new BrokenRow(
            trial.Fault.Name,
            trial.Share,
            scores.Select(score => score.Exact),
            asPublished.Exact,
            scores.Dtr.FalseActive,
            scores.Dtr.FalseInactive
        );
    }

    // A record is spoiled where it is emitted, so its replay is spoiled alike.
    private static Identity Spoil(Identity identity, Trial trial, Random random)
    {
        var latestOfFact = new Dictionary<string, FactRecord>();
        var bySequence = new Dictionary<long, FactRecord>();
        foreach (var record in identity.Emitted)
        {
            var emitted = record;
            if (latestOfFact.TryGetValue(record.FactId, out var previous) && random.NextDouble() < trial.Share)
            {
                emitted = trial.Fault.Spoil(record, previous);
            }

            latestOfFact[record.FactId] = emitted;
            bySequence[record.Sequence] = emitted;
        }

        return identity with
        {
            Delivered = Array.ConvertAll(identity.Delivered, record => bySequence[record.Sequence]),
        };
    }

    private static Identity WithoutRepeatedEventIds(Identity identity) =>
        identity with
        {
            Delivered = [.. identity.Delivered.DistinctBy(record => record.EventId)],
        };

    private static SourceFault SlowClock(string name, TimeSpan lag) =>
        new(name, (record, _) => record with { ModifiedAt = record.ModifiedAt - lag });

    /// <param name="Spoil">Turns a revision into a faulty one, given the revision before it.</param>
    private sealed record SourceFault(string Name, Func<FactRecord, FactRecord, FactRecord> Spoil);

    private sealed record Trial(SourceFault Fault, double Share);
}
