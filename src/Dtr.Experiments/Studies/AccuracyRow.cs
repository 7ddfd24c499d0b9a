using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <summary>A row of Table III: means over the seeds, in percent.</summary>
/// <param name="Spread">The standard deviation across seeds.</param>
internal sealed record AccuracyRow(
    double Disorder,
    double Arrival,
    double Effective,
    double Transaction,
    double Dtr,
    ByMethod<double> Spread,
    ByMethod<double> Paper,
    ByMethod<double> FalseActive,
    ByMethod<double> FalseInactive
)
{
    public static AccuracyRow Of(double disorder, IReadOnlyList<SeedRun> runs)
    {
        var scores = Methods.Each(method => runs.Select(run => run.Scores[method]).ToList());
        var exact = Mean(score => score.Exact);
        return new AccuracyRow(
            disorder,
            exact.Arrival,
            exact.Effective,
            exact.Transaction,
            exact.Dtr,
            Spread: Methods.Each(method => StandardDeviation(scores[method], exact[method])),
            Paper: Studies.Paper.Accuracy[disorder],
            FalseActive: Mean(score => score.FalseActive),
            FalseInactive: Mean(score => score.FalseInactive)
        );

        ByMethod<double> Mean(Func<Score, double> figure) =>
            scores.Select(ofSeeds => Results.Round(ofSeeds.Average(figure)));
    }

    // A method, so that results.json does not hold these four twice.
    public ByMethod<double> Exact() => new(Arrival, Effective, Transaction, Dtr);

    private static double StandardDeviation(List<Score> scores, double mean)
    {
        var squares = scores.Sum(score => Math.Pow(score.Exact - mean, 2));
        var variance = squares / Math.Max(1, scores.Count - 1);
        return Results.Round(Math.Sqrt(variance));
    }
}
