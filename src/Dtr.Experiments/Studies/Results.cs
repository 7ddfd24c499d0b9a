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
    /// <summary>The paper's number of identities for each seed and level of disorder.</summary>
    public const int FullSize = 10_000;

    private const int SensitivityHistories = FullSize / 5;

    private static readonly int[] AccuracySeeds = [1, 2, 3, 4, 5];
    private static readonly double[] ExposureDisorders = [0, 0.25];

    public static Results Measure()
    {
        var runs = RunEverySeedAndLevel();
        var histories = (long)runs.Count * FullSize;
        var delivered = runs.Sum(run => run.Delivered);
        var applied = runs.Sum(run => run.Applied);
        var levels = runs.GroupBy(run => run.Disorder);

        // The other studies take one seed.
        var seed = AccuracySeeds[0];
        return new Results(
            Histories: histories,
            Records: delivered,
            DeliveredPerIdentity: Round((double)delivered / histories),
            AppliedPerIdentity: Round((double)applied / histories),
            Accuracy: [.. levels.Select(level => AccuracyRow.Of(level.Key, [.. level]))],
            Sensitivity: Studies.Sensitivity.Measure(seed, SensitivityHistories),
            Exposure: MeasureExposure(seed),
            BrokenAssumptions: MeasureBrokenAssumptions(seed),
            Seeds: AccuracySeeds,
            Parameters: Parameters.Fitted
        );
    }

    /// <summary>To the three decimals that means are given in.</summary>
    public static double Round(double figure) => Math.Round(figure, 3);

    private static List<SeedRun> RunEverySeedAndLevel() =>
        Paper
            .Accuracy.Keys.SelectMany(disorder => AccuracySeeds.Select(seed => (seed, disorder)))
            .AsParallel()
            .AsOrdered()
            .Select(run => SeedRun.Of(run.disorder, Generate(run.seed, run.disorder)))
            .ToList();

    private static List<ExposureRow> MeasureExposure(int seed) =>
        ExposureDisorders
            .AsParallel()
            .AsOrdered()
            .SelectMany(disorder => Studies.Exposure.Measure(disorder, Generate(seed, disorder)))
            .ToList();

    private static List<BrokenRow> MeasureBrokenAssumptions(int seed)
    {
        var identities = Generate(seed, Studies.BrokenAssumptions.Disorder);
        return Studies.BrokenAssumptions.Measure(seed, identities);
    }

    private static List<Identity> Generate(int seed, double disorder) =>
        [.. new Generator(seed, disorder).Identities(FullSize)];
}
