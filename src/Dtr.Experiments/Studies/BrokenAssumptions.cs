using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <param name="AsPublished">Algorithm 1 to the letter, which keeps only the first record that it sees with an event id.</param>
internal sealed record BrokenRow(
    string Fault,
    double Share,
    ByMethod<double> Exact,
    double AsPublished,
    double DtrFalseActive,
    double DtrFalseInactive
);

/// <summary>Accuracy when the source breaks the paper's contract in a share of its corrections and cancellations.</summary>
internal static class BrokenAssumptions
{
    public const double Disorder = 0.25;

    // Each turns a revision into a faulty one, given the revision before it.
    private static readonly (string Name, Func<FactRecord, FactRecord, FactRecord> Spoil)[] Faults =
    [
        ("reuses the event id", (record, previous) => record with { EventId = previous.EventId }),
        ("changes the fact id", (record, _) => record with { FactId = $"{record.FactId}/{record.Revision}" }),
        ("clock 1 hour slow", (record, _) => record with { ModifiedAt = record.ModifiedAt.AddHours(-1) }),
        ("clock 1 day slow", (record, _) => record with { ModifiedAt = record.ModifiedAt.AddDays(-1) }),
        ("clock 30 days slow", (record, _) => record with { ModifiedAt = record.ModifiedAt.AddDays(-30) }),
    ];

    public static List<BrokenRow> Measure(int seed, IReadOnlyCollection<Identity> identities) =>
        [
            .. Faults
                .SelectMany(_ => (double[])[0.1, 1], (fault, share) => (fault, share))
                .AsParallel()
                .AsOrdered()
                .Select(trial =>
                {
                    var random = new Random(seed);
                    var spoiled = identities
                        .Select(identity =>
                            (Records: Spoiled(identity, trial.fault.Spoil, trial.share, random), identity.History.Truth)
                        )
                        .ToList();
                    var scores = Methods.Each(method => ScoreOf(Methods.All[method]));
                    var asPublished = ScoreOf(delivered => Methods.Dtr(delivered.DistinctBy(record => record.EventId)));
                    return new BrokenRow(
                        trial.fault.Name,
                        trial.share,
                        Methods.Each(method => scores.ToArray()[method].Exact),
                        asPublished.Exact,
                        scores.Dtr.FalseActive,
                        scores.Dtr.FalseInactive
                    );

                    Score ScoreOf(Method method) =>
                        Score.Of(spoiled.ConvertAll(identity => (method(identity.Records), identity.Truth)));
                }),
        ];

    private static FactRecord[] Spoiled(
        Identity identity,
        Func<FactRecord, FactRecord, FactRecord> spoil,
        double share,
        Random random
    )
    {
        var (previous, bySequence) = (new Dictionary<string, FactRecord>(), new Dictionary<long, FactRecord>());
        foreach (var record in identity.Emitted)
        {
            previous[record.FactId] = bySequence[record.Sequence] =
                previous.TryGetValue(record.FactId, out var before) && random.NextDouble() < share
                    ? spoil(record, before)
                    : record;
        }

        return Array.ConvertAll(identity.Delivered, record => bySequence[record.Sequence]);
    }
}
