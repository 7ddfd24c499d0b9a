namespace Dtr.Core.Reconciliation;

/// <summary>
/// The winners that are not cancelled, one for each fact, in the order in which they apply.
/// Those up to a horizon make the state, and the rest are the schedule.
/// </summary>
internal sealed class Timeline
{
    private readonly FactRecord[] _facts;

    // Remembered between calls, so that a later horizon or a later fact costs only the new steps.
    private Engagements _folded;

    private Timeline(FactRecord[] facts, Engagements folded)
    {
        _facts = facts;
        _folded = folded;
    }

    public ReadOnlySpan<FactRecord> Facts => _facts;

    /// <summary>The timeline of one subject's records, given in any order and with any replays.</summary>
    public static Timeline Of(IEnumerable<FactRecord> records) => new(Surviving(WinnersOf(records)), new());

    /// <summary>The freshest record of each fact, cancelled or not.</summary>
    public static Dictionary<string, FactRecord>.ValueCollection WinnersOf(IEnumerable<FactRecord> records)
    {
        var winners = new Dictionary<string, FactRecord>();
        foreach (var record in records)
        {
            if (record.Beats(winners.GetValueOrDefault(record.FactId)))
            {
                winners[record.FactId] = record;
            }
        }

        return winners.Values;
    }

    /// <summary>The timeline after each of these new winners has replaced or cancelled its fact.</summary>
    public Timeline With(Dictionary<string, FactRecord> winnersByFact)
    {
        if (winnersByFact.Count == 0)
        {
            return this;
        }

        var added = Surviving(winnersByFact.Values);
        var facts = new List<FactRecord>(_facts.Length + added.Length);
        var next = 0;
        foreach (var kept in _facts.Where(fact => !winnersByFact.ContainsKey(fact.FactId)))
        {
            while (next < added.Length && RecordOrder.ByApplication(added[next], kept) < 0)
            {
                facts.Add(added[next++]);
            }

            facts.Add(kept);
        }

        FactRecord[] merged = [.. facts, .. added.AsSpan(next)];
        var pastIsUntouched =
            Facts.CommonPrefixLength(merged, ReferenceEqualityComparer.Instance) >= _folded.FactsApplied;
        return new(merged, pastIsUntouched ? _folded.Copy() : new());
    }

    /// <summary>The engagements at the horizon. The result is valid until the next call.</summary>
    public Engagements FoldTo(DateTimeOffset horizon)
    {
        var count = CountUpTo(horizon);
        if (count < _folded.FactsApplied)
        {
            _folded = new();
        }

        while (_folded.FactsApplied < count)
        {
            _folded.Apply(_facts[_folded.FactsApplied]);
        }

        return _folded;
    }

    public ReadOnlySpan<FactRecord> ScheduleAfter(DateTimeOffset horizon) => Facts[CountUpTo(horizon)..];

    public SubjectState StateOf(string subject, DateTimeOffset horizon) =>
        new(subject, FoldTo(horizon).State, Array.ConvertAll(ScheduleAfter(horizon).ToArray(), ScheduledAction.Of));

    /// <summary>When a condition holds, in order. The facts of one instant count by their net result.</summary>
    public List<Period> PeriodsOf(Func<Engagements, bool> condition)
    {
        var periods = new List<Period>();
        foreach (var fact in _facts)
        {
            var holds = condition(FoldTo(fact.EffectiveAt));
            var isOpen = periods is [.., { Until: null }];
            if (holds && !isOpen)
            {
                periods.Add(new(fact.EffectiveAt, null));
            }
            else if (isOpen && !holds)
            {
                periods[^1] = periods[^1] with { Until = fact.EffectiveAt };
            }
        }

        return periods;
    }

    public List<Period> PeriodsOfAccess() => PeriodsOf(engagements => engagements.State.Active);

    private static FactRecord[] Surviving(Dictionary<string, FactRecord>.ValueCollection winners)
    {
        var facts = winners.Where(winner => winner.State == RecordState.Active).ToArray();
        facts.AsSpan().Sort(RecordOrder.ByApplication);
        return facts;
    }

    private int CountUpTo(DateTimeOffset horizon) => ~Facts.BinarySearch(new JustAfter(horizon));

    private readonly struct JustAfter(DateTimeOffset horizon) : IComparable<FactRecord>
    {
        public int CompareTo(FactRecord? fact) => fact?.EffectiveAt <= horizon ? 1 : -1;
    }
}
