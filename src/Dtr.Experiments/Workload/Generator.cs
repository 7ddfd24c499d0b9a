namespace Dtr.Experiments.Workload;

/// <summary>
/// The paper's workload: first a hidden history, then the records that a source would emit for it, then delivery
/// faults. All of it comes from one random sequence, so changing the order of the draws changes every published figure.
/// </summary>
internal sealed class Generator(int seed, double disorder, DateTimeOffset? start = null)
{
    /// <summary>Far enough back that every fact and correction lies in the past.</summary>
    public static readonly DateTimeOffset DefaultStart = new(2023, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private const int LastHireDay = 30;
    private const int LastTerminationDay = Parameters.HorizonDays - 30;
    private const double LeastDaysToRevision = 0.01;

    private static readonly Parameters Fitted = Parameters.Fitted;

    // Each level of disorder gets histories of its own, as in the paper.
    private readonly Random _random = new(unchecked((seed * 1009) + (int)Math.Round(disorder * 1000)));
    private readonly DateTimeOffset _start = start ?? DefaultStart;
    private int _valuesUsed;

    public IEnumerable<Identity> Identities(int count, string prefix = "P")
    {
        for (var number = 0; number < count; number++)
        {
            var history = DrawHistory($"{prefix}{number:0000000}");
            var emitted = Emit(history);
            var delivered = Disorder(WithReplays(emitted), disorder);
            yield return new Identity(history, emitted, delivered);
        }
    }

    /// <summary>Moves each record, with the given probability, a few places either way.</summary>
    public FactRecord[] Disorder(FactRecord[] records, double probability)
    {
        var ranks = new double[records.Length];
        for (var rank = 0; rank < records.Length; rank++)
        {
            var jitter = Chance(probability) ? Between(-Fitted.JitterRanks, Fitted.JitterRanks) : 0;
            ranks[rank] = rank + jitter;
        }

        FactRecord[] moved = [.. records];
        Array.Sort(ranks, moved);
        return moved;
    }

    /// <summary>Delivers some records a second time, a little later.</summary>
    public FactRecord[] WithReplays(FactRecord[] emitted)
    {
        var deliveries = new List<(FactRecord Record, double Rank)>();
        foreach (var (rank, record) in emitted.Index())
        {
            deliveries.Add((record, rank));
            if (Chance(Parameters.Replay))
            {
                var delay = Between(0, Fitted.ReplayRanks);
                deliveries.Add((record, rank + delay));
            }
        }

        return [.. deliveries.OrderBy(delivery => delivery.Rank).Select(delivery => delivery.Record)];
    }

    private TrueHistory DrawHistory(string subject)
    {
        _valuesUsed = 0;
        var facts = new List<TrueFact>();

        var hireDay = Between(0, LastHireDay);
        facts.Add(DrawFact("hire", Operation.Hire, hireDay, Fitted.HireCorrection));

        var updates = _random.Next(1, Parameters.MostUpdates + 1);
        for (var update = 1; update <= updates; update++)
        {
            var updateDay = Between(hireDay + 1, Fitted.LastUpdateDay);
            facts.Add(DrawFact($"update-{update}", Operation.Update, updateDay, Fitted.UpdateCorrection));
        }

        if (Chance(Parameters.Termination))
        {
            var exitDay = Between(Fitted.FirstTerminationDay, LastTerminationDay);
            facts.Add(DrawTermination(exitDay));
            if (Chance(Parameters.Rehire))
            {
                facts.AddRange(DrawRehire(exitDay));
            }
        }

        return new TrueHistory(subject, facts);
    }

    /// <summary>A rehire and an update after it, or nothing if the year has no room for both.</summary>
    private TrueFact[] DrawRehire(double exitDay)
    {
        var rehireDay = exitDay + Between(1, Fitted.MostDaysToRehire);
        if (rehireDay >= Parameters.HorizonDays - 1)
        {
            return [];
        }

        var rehire = DrawFact("rehire", Operation.Rehire, rehireDay, Fitted.RehireCorrection);
        var updateDay = Between(rehireDay + 1, Parameters.HorizonDays);
        var update = DrawFact("update-after-rehire", Operation.Update, updateDay, Fitted.UpdateCorrection);
        return [rehire, update];
    }

    // A correction mends the value and leaves the date.
    private TrueFact DrawFact(string id, Operation operation, double day, double correctionChance)
    {
        var truth = EnteredAhead(day, NewValue());
        if (!Chance(correctionChance))
        {
            return new TrueFact(id, operation, [truth]);
        }

        var mistake = truth with { Value = NewValue() };
        var correction = EnteredLater(truth, Fitted.MostDaysToCorrection);
        return new TrueFact(id, operation, [mistake, correction]);
    }

    // A correction mends the date. A cancelled termination never truly happened.
    private TrueFact DrawTermination(double day)
    {
        var truth = EnteredAhead(day, value: null);
        List<FactVersion> versions = [truth];
        if (Chance(Fitted.TerminationCorrection))
        {
            var wrongDay = day + Between(-Fitted.MostDaysMovedLater, Fitted.MostDaysMovedEarlier);
            var mistake = truth with { EffectiveAt = Instant(wrongDay) };
            var correction = EnteredLater(truth, Fitted.MostDaysToCorrection);
            versions = [mistake, correction];
        }

        if (Chance(Parameters.Cancellation))
        {
            var cancellation = EnteredLater(versions[^1], Fitted.MostDaysToCancellation);
            versions.Add(cancellation with { Cancelled = true });
        }

        return new TrueFact("exit", Operation.Terminate, versions);
    }

    /// <summary>One record for each version of each fact, in the order that they were entered.</summary>
    private static FactRecord[] Emit(TrueHistory history)
    {
        var entered = history
            .Facts.SelectMany(fact => fact.Versions.Select((version, index) => (fact, version, revision: index + 1)))
            .OrderBy(entry => entry.version.EnteredAt);

        var records = new List<FactRecord>();
        foreach (var (fact, version, revision) in entered)
        {
            var sequence = records.Count + 1;
            var record = new FactRecord
            {
                Subject = history.Subject,
                FactId = fact.Id,
                EventId = $"e{sequence}",
                Operation = fact.Operation,
                EffectiveAt = version.EffectiveAt,
                ModifiedAt = version.EnteredAt,
                Sequence = sequence,
                Revision = revision,
                State = version.Cancelled ? RecordState.Canceled : RecordState.Active,
                Attributes = AttributesOf(version),
            };
            records.Add(record);
        }

        return [.. records];
    }

    private static AttributeSet AttributesOf(FactVersion version) =>
        version.Value is null ? AttributeSet.Empty : AttributeSet.Of((CompactState.Attribute, version.Value));

    private FactVersion EnteredAhead(double day, string? value)
    {
        var enteredDay = day - Between(0, Fitted.MostDaysEnteredAhead);
        return new FactVersion(Instant(enteredDay), Instant(day), value);
    }

    private FactVersion EnteredLater(FactVersion version, double mostDays)
    {
        var seconds = Math.Ceiling(Between(LeastDaysToRevision, mostDays) * TimeSpan.SecondsPerDay);
        return version with { EnteredAt = version.EnteredAt.AddSeconds(seconds) };
    }

    // To the millisecond, so that two facts of one identity all but never tie.
    private DateTimeOffset Instant(double day)
    {
        var milliseconds = (long)(day * TimeSpan.MillisecondsPerDay);
        return _start.AddTicks(milliseconds * TimeSpan.TicksPerMillisecond);
    }

    // No two values of an identity are alike, so a wrong method is never right by luck.
    private string NewValue()
    {
        _valuesUsed++;
        return $"v{_valuesUsed}";
    }

    private bool Chance(double probability) => _random.NextDouble() < probability;

    private double Between(double least, double most) => least + ((most - least) * _random.NextDouble());
}
