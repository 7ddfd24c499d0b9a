namespace Dtr.Experiments.Workload;

/// <param name="Emitted">In the source's order.</param>
/// <param name="Delivered">With replays and disorder.</param>
internal sealed record Identity(TrueHistory History, FactRecord[] Emitted, FactRecord[] Delivered);

/// <summary>The paper's workload: first a hidden history, then the records that a source would emit for it, then delivery faults.</summary>
internal sealed class Generator(int seed, double disorder, Parameters? parameters = null, DateTimeOffset? start = null)
{
    /// <summary>Far enough back that every fact and correction lies in the past.</summary>
    public static readonly DateTimeOffset DefaultStart = new(2023, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private const int LastHireDay = 30;
    private const int LastTerminationDay = Parameters.HorizonDays - 30;

    // Each level of disorder gets histories of its own, as in the paper.
    private readonly Random _random = new(unchecked((seed * 1009) + (int)Math.Round(disorder * 1000)));
    private readonly Parameters _p = parameters ?? Parameters.Fitted;
    private int _values;

    public IEnumerable<Identity> Identities(int count, string prefix = "P")
    {
        for (var i = 0; i < count; i++)
        {
            var history = History($"{prefix}{i:0000000}");
            var emitted = Emit(history);
            yield return new(history, emitted, Disorder(WithReplays(emitted), disorder));
        }
    }

    public FactRecord[] Disorder(FactRecord[] records, double probability)
    {
        var ranks = records
            .Select((_, rank) => rank + (Chance(probability) ? Between(-_p.JitterRanks, _p.JitterRanks) : 0))
            .ToArray();
        FactRecord[] moved = [.. records];
        Array.Sort(ranks, moved);
        return moved;
    }

    public FactRecord[] WithReplays(FactRecord[] emitted) =>
        [
            .. emitted
                .SelectMany(
                    (record, rank) =>
                        Chance(Parameters.Replay)
                            ? [(record, rank), (record, rank + Between(0, _p.ReplayRanks))]
                            : new (FactRecord Record, double Rank)[] { (record, rank) }
                )
                .OrderBy(delivery => delivery.Rank)
                .Select(delivery => delivery.Record),
        ];

    private TrueHistory History(string subject)
    {
        _values = 0;
        var hire = Between(0, LastHireDay);
        List<TrueFact> facts = [Fact("hire", Operation.Hire, hire, _p.HireCorrection)];
        for (var (update, count) = (1, _random.Next(1, Parameters.MostUpdates + 1)); update <= count; update++)
        {
            facts.Add(
                Fact($"update-{update}", Operation.Update, Between(hire + 1, _p.LastUpdateDay), _p.UpdateCorrection)
            );
        }

        if (Chance(Parameters.Termination))
        {
            var exit = Between(_p.FirstTerminationDay, LastTerminationDay);
            facts.Add(Termination(exit));
            if (
                Chance(Parameters.Rehire)
                && exit + Between(1, _p.MostDaysToRehire) is var rehire and < Parameters.HorizonDays - 1
            )
            {
                facts.Add(Fact("rehire", Operation.Rehire, rehire, _p.RehireCorrection));
                facts.Add(
                    Fact(
                        "update-after-rehire",
                        Operation.Update,
                        Between(rehire + 1, Parameters.HorizonDays),
                        _p.UpdateCorrection
                    )
                );
            }
        }

        return new(subject, facts);
    }

    // A correction mends the value and leaves the date.
    private TrueFact Fact(string id, Operation operation, double day, double correction)
    {
        var truth = new Belief(Day(day - Between(0, _p.MostDaysEnteredAhead)), Day(day), NewValue());
        return new(
            id,
            operation,
            Chance(correction) ? [truth with { Value = NewValue() }, Later(truth, _p.MostDaysToCorrection)] : [truth]
        );
    }

    // A correction mends the date. A cancelled termination never truly happened.
    private TrueFact Termination(double day)
    {
        var truth = new Belief(Day(day - Between(0, _p.MostDaysEnteredAhead)), Day(day), null);
        List<Belief> beliefs = Chance(_p.TerminationCorrection)
            ?
            [
                truth with
                {
                    EffectiveAt = Day(day + Between(-_p.MostDaysMovedLater, _p.MostDaysMovedEarlier)),
                },
                Later(truth, _p.MostDaysToCorrection),
            ]
            : [truth];
        if (Chance(Parameters.Cancellation))
        {
            beliefs.Add(Later(beliefs[^1], _p.MostDaysToCancellation) with { Stands = false });
        }

        return new("exit", Operation.Terminate, beliefs);
    }

    private static FactRecord[] Emit(TrueHistory history) =>
        [
            .. history
                .Facts.SelectMany(fact =>
                    fact.Beliefs.Select((belief, index) => (Fact: fact, Belief: belief, Revision: index + 1))
                )
                .OrderBy(item => item.Belief.EnteredAt)
                .Select(
                    (item, index) =>
                        new FactRecord
                        {
                            Subject = history.Subject,
                            FactId = item.Fact.Id,
                            EventId = $"e{index + 1}",
                            Operation = item.Fact.Operation,
                            EffectiveAt = item.Belief.EffectiveAt,
                            ModifiedAt = item.Belief.EnteredAt,
                            Sequence = index + 1,
                            Revision = item.Revision,
                            State = item.Belief.Stands ? RecordState.Active : RecordState.Canceled,
                            Attributes = item.Belief.Value is null
                                ? AttributeSet.Empty
                                : AttributeSet.Of((Account.Attribute, item.Belief.Value)),
                        }
                ),
        ];

    private Belief Later(Belief belief, double mostDays) =>
        belief with
        {
            EnteredAt = belief.EnteredAt.AddSeconds(Math.Ceiling(Between(0.01, mostDays) * 86_400)),
        };

    // To the millisecond, so that two facts of one identity all but never tie.
    private DateTimeOffset Day(double day) =>
        (start ?? DefaultStart).AddTicks((long)(day * 86_400_000) * TimeSpan.TicksPerMillisecond);

    // No two values of an identity are alike, so a wrong method is never right by luck.
    private string NewValue() => $"v{++_values}";

    private bool Chance(double probability) => _random.NextDouble() < probability;

    private double Between(double least, double most) => least + ((most - least) * _random.NextDouble());
}
