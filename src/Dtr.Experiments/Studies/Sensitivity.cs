using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <summary>A row of Table IV.</summary>
internal sealed record Sensitivity(double OrderSensitive, double DistinctOutcomes, double AlwaysCorrect)
{
    public const int Permutations = 20;

    /// <summary>Delivers each history's records, replays included, twenty times under full disorder.</summary>
    public static ByMethod<Sensitivity> Measure(int seed, int histories, Parameters? parameters = null)
    {
        var generator = new Generator(seed, disorder: 1, parameters);
        var trials = generator
            .Identities(histories)
            .Select(identity =>
            {
                var records = generator.WithReplays(identity.Emitted);
                return (
                    identity.History.Truth,
                    Deliveries: Enumerable.Range(0, Permutations).Select(_ => generator.Disorder(records, 1)).ToList()
                );
            })
            .ToList();

        return Methods.Each(method =>
        {
            var outcomes = trials.ConvertAll(trial =>
                (trial.Truth, Found: trial.Deliveries.Select(delivery => Methods.All[method](delivery)).ToHashSet())
            );
            return new Sensitivity(
                Score.Percent(outcomes.Count(outcome => outcome.Found.Count > 1), histories),
                outcomes.Average(outcome => outcome.Found.Count),
                Score.Percent(outcomes.Count(outcome => outcome.Found.SetEquals([outcome.Truth])), histories)
            );
        });
    }
}
