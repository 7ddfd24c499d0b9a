using Dtr.Core.Reconciliation;
using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <summary>Percentages of identities.</summary>
internal sealed record Score(double Exact, double FalseActive, double FalseInactive)
{
    public static Score Of(IReadOnlyCollection<(Account Found, Account Truth)> results) =>
        new(
            Percent(results.Count(result => result.Found == result.Truth), results.Count),
            Percent(results.Count(result => result.Found.Active && !result.Truth.Active), results.Count),
            Percent(results.Count(result => !result.Found.Active && result.Truth.Active), results.Count)
        );

    public static double Percent(long count, long total) => 100.0 * count / total;
}

internal sealed record SeedRun(ByMethod<Score> Scores, long Delivered, long Applied)
{
    public static SeedRun Of(IReadOnlyCollection<Identity> identities)
    {
        var truths = identities.Select(identity => identity.History.Truth).ToList();
        return new(
            Methods.Each(method =>
                Score.Of([.. identities.Select(identity => Methods.All[method](identity.Delivered)).Zip(truths)])
            ),
            identities.Sum(identity => identity.Delivered.Length),
            identities.Sum(identity => Timeline.Of(identity.Delivered).Facts.Length)
        );
    }
}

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
        var exact = Mean(score => score.Exact);
        var spread = Methods.Each(method =>
            Math.Round(
                Math.Sqrt(
                    Scores(method).Sum(score => Math.Pow(score.Exact - exact.ToArray()[method], 2))
                        / Math.Max(1, runs.Count - 1)
                ),
                3
            )
        );
        return new(
            disorder,
            exact.Arrival,
            exact.Effective,
            exact.Transaction,
            exact.Dtr,
            spread,
            Studies.Paper.Accuracy[disorder],
            Mean(score => score.FalseActive),
            Mean(score => score.FalseInactive)
        );

        IEnumerable<Score> Scores(int method) => runs.Select(run => run.Scores.ToArray()[method]);

        ByMethod<double> Mean(Func<Score, double> figure) =>
            Methods.Each(method => Math.Round(Scores(method).Average(figure), 3));
    }

    public double[] Exact() => [Arrival, Effective, Transaction, Dtr];
}
