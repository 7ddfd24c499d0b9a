using Dtr.Core.Imports;
using Dtr.Core.Reconciliation;

namespace Dtr.Intake.Imports;

/// <summary>How someone comes to have access that they would not have had.</summary>
internal enum GainKind
{
    /// <summary>They gain none, or only by an extension, a renewal, a moved start or a return from leave.</summary>
    Ordinary,
    Newcomer,
    Rehire,
    Revival,
}

/// <summary>One person's access and attributes from one source, before and after a plan.</summary>
internal sealed class PersonChange
{
    // A rehire may start on the last day of the stint before it, which can be 25 hours long.
    private static readonly TimeSpan LongestDay = TimeSpan.FromHours(25);

    private readonly SourceFacts _facts;
    private readonly DateTimeOffset _asOf;
    private readonly Timeline _timelineBefore;
    private readonly Timeline _timelineAfter;
    private readonly List<Period> _everBefore;

    public PersonChange(SourceFacts facts, DateTimeOffset asOf)
    {
        _facts = facts;
        _asOf = asOf;
        _timelineBefore = Timeline.Of(facts.Known.Values);
        _timelineAfter = facts.RevisedTimeline();
        _everBefore = _timelineBefore.PeriodsOfAccess();
        Before = Since(asOf, _everBefore);
        After = Since(asOf, _timelineAfter.PeriodsOfAccess());
    }

    /// <summary>From the export's time on.</summary>
    public List<Period> Before { get; }

    /// <summary>From the export's time on.</summary>
    public List<Period> After { get; }

    public bool IsShortened => WasActive && Period.Except(Before, After).Any();

    public bool IsCancelledJoiner => !WasActive && Before.Count > 0 && After.Count == 0;

    public GainKind Gain
    {
        get
        {
            if (!Period.Except(After, Before).Any())
            {
                return GainKind.Ordinary;
            }

            if (_everBefore.Count == 0)
            {
                return GainKind.Newcomer;
            }

            if (_facts.Revisions.Values.Any(UndoesExit))
            {
                return GainKind.Revival;
            }

            return WasActive ? GainOfWorker() : GainOfAbsentee();
        }
    }

    private bool WasActive => Before is [var first, ..] && first.Holds(_asOf);

    private IEnumerable<FactRecord> NewFacts => _facts.Revisions.Values.Where(fact => fact.State == RecordState.Active);

    public static List<Period> Since(DateTimeOffset time, List<Period> periods) =>
        periods.Count == 0 ? periods : [.. Period.Except(periods, [new Period(DateTimeOffset.MinValue, time)])];

    /// <summary>As they will be once the plan's changes have taken effect, for someone who keeps access.</summary>
    public IEnumerable<KeyValuePair<string, AttributeExample>> ChangedAttributes()
    {
        if (Before.Count == 0 || After.Count == 0)
        {
            yield break;
        }

        var changedAt = NewFacts.Where(fact => fact.Operation != Operation.Terminate).Select(fact => fact.EffectiveAt);
        var time = changedAt.Append(Before[0].From).Append(After[0].From).Max();
        var before = _timelineBefore.FoldTo(time).State.Attributes;
        var after = _timelineAfter.FoldTo(time).State.Attributes;
        foreach (var (name, value) in AttributeDifference.Between(before, after))
        {
            yield return KeyValuePair.Create(name, new AttributeExample(_facts.Subject, before[name], value));
        }
    }

    private static bool IsExit(FactRecord fact) =>
        fact is { Operation: Operation.Terminate, State: RecordState.Active };

    private bool UndoesExit(FactRecord revision)
    {
        if (!_facts.Known.TryGetValue(revision.FactId, out var known) || !IsExit(known))
        {
            return false;
        }

        var movesIntoFuture = known.EffectiveAt <= _asOf && revision.EffectiveAt > _asOf;
        return !IsExit(revision) || movesIntoFuture;
    }

    // An end that was coming is gone, with no contract ahead to account for that.
    private GainKind GainOfWorker()
    {
        var losesItsEnd = Before[0].Until is not null && After[0].Holds(_asOf) && After[0].Until is null;
        var isRenewal = HasNewStartSince(_asOf) || (Before[0].Until is { } end && HasNewStartSince(end - LongestDay));
        return losesItsEnd && !isRenewal && Before.Count == 1 ? GainKind.Revival : GainKind.Ordinary;
    }

    private GainKind GainOfAbsentee()
    {
        if (_everBefore.LastOrDefault(period => period.Until <= _asOf).Until is not { } leftAt)
        {
            return GainKind.Ordinary;
        }

        if (HasNewStartSince(leftAt - LongestDay))
        {
            return Before.Count == 0 ? GainKind.Rehire : GainKind.Ordinary;
        }

        var returnsFromLeave = NewFacts.Any(fact => fact.Operation is Operation.Resume or Operation.Release);
        var comesBackSooner = Before.Count == 0 || After[0].From < Before[0].From;
        return comesBackSooner && !returnsFromLeave ? GainKind.Revival : GainKind.Ordinary;
    }

    private bool HasNewStartSince(DateTimeOffset time) =>
        NewFacts.Any(fact => fact.Operation is Operation.Hire or Operation.Rehire && fact.EffectiveAt >= time);
}
