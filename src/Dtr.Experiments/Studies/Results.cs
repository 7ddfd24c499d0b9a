using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <summary>The whole evaluation, as results.json holds it.</summary>
internal sealed record Results(
    long Histories,
    long Records,
    double DeliveredPerIdentity,
    double AppliedPerIdentity,
    List<AccuracyRow> Accuracy,
    ByMethod<Sensitivity> Sensitivity,
    List<ExposureRow> Exposure,
    List<BrokenRow> BrokenAssumptions,
    int[] Seeds,
    Parameters Parameters
)
{
    public const int FullSize = 10_000;

    /// <param name="identities">For each seed and level. The paper has 10,000.</param>
    public static Results Measure(int identities = FullSize)
    {
        int[] seeds = [1, 2, 3, 4, 5];
        var runs = Paper
            .Accuracy.Keys.SelectMany(_ => seeds, (disorder, seed) => (disorder, seed))
            .AsParallel()
            .AsOrdered()
            .Select(run => (run.disorder, Run: SeedRun.Of(Generate(run.seed, run.disorder))))
            .ToList();
        var (histories, records) = ((long)runs.Count * identities, runs.Sum(run => run.Run.Delivered));
        return new(
            histories,
            records,
            Math.Round((double)records / histories, 3),
            Math.Round((double)runs.Sum(run => run.Run.Applied) / histories, 3),
            [
                .. runs.GroupBy(run => run.disorder, run => run.Run)
                    .Select(level => AccuracyRow.Of(level.Key, [.. level])),
            ],
            Studies.Sensitivity.Measure(seeds[0], identities / 5),
            [
                .. ((double[])[0, 0.25])
                    .AsParallel()
                    .AsOrdered()
                    .SelectMany(disorder => Studies.Exposure.Measure(disorder, Generate(seeds[0], disorder))),
            ],
            Studies.BrokenAssumptions.Measure(seeds[0], Generate(seeds[0], Studies.BrokenAssumptions.Disorder)),
            seeds,
            Parameters.Fitted
        );

        List<Identity> Generate(int seed, double disorder) => [.. new Generator(seed, disorder).Identities(identities)];
    }
}
