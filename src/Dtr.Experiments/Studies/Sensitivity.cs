using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <summary>A row of Table IV.</summary>
/// <param name="OrderSensitive">The percentage of histories that ended in more than one state.</param>
/// <param name="DistinctOutcomes">The mean number of states that a history ended in.</param>
/// <param name="AlwaysCorrect">The percentage of histories that ended in the true state every time.</param>
internal sealed record Sensitivity(double OrderSensitive, double DistinctOutcomes, double AlwaysCorrect)
{
    private const int Permutations = 20;
    private const double FullDisorder = 1;

    /// <summary>Delivers each history's records, replays included, twenty times under full disorder.</summary>
    public static ByMethod<Sensitivity> Measure(int seed, int histories)
    {
        var generator = new Generator(seed, FullDisorder);
        var trials = new List<Trial>();
        foreach (var identity in generator.Identities(histories))
        {
            trials.Add(DrawTrial(generator, identity));
        }

        return Methods.Each(method => Of(method, trials));
    }

    private static Trial DrawTrial(Generator generator, Identity identity)
    {
        var records = generator.WithReplays(identity.Emitted);
        var deliveries = new List<FactRecord[]>();
        while (deliveries.Count < Permutations)
        {
            deliveries.Add(generator.Disorder(records, FullDisorder));
        }

        return new Trial(identity.History.Truth, deliveries);
    }

    private static Sensitivity Of(Method method, List<Trial> trials)
    {
        var outcomes = trials.ConvertAll(trial => (trial.Truth, Found: trial.Outcomes(method)));
        var orderSensitive = outcomes.Count(outcome => outcome.Found.Count > 1);
        var alwaysCorrect = outcomes.Count(outcome => outcome.Found.SetEquals([outcome.Truth]));
        return new Sensitivity(
            Score.Percent(orderSensitive, trials.Count),
            outcomes.Average(outcome => outcome.Found.Count),
            Score.Percent(alwaysCorrect, trials.Count)
        );
    }

    private sealed record Trial(CompactState Truth, List<FactRecord[]> Deliveries)
    {
        public HashSet<CompactState> Outcomes(Method method) => [.. Deliveries.Select(records => method.Run(records))];
    }
}
