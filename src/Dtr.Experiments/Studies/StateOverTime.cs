using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

internal readonly record struct StateChange(DateTimeOffset At, CompactState State);

/// <summary>One identity's state through the workload's year, as the source or a method has it.</summary>
internal sealed class StateOverTime
{
    public static readonly DateTimeOffset End = Generator.DefaultStart.AddDays(Parameters.HorizonDays);

    private readonly List<StateChange> _changes = [];

    /// <param name="instants">Every instant at which the state may change, in any order.</param>
    public StateOverTime(IEnumerable<DateTimeOffset> instants, Func<DateTimeOffset, CompactState> stateAt)
    {
        var current = CompactState.Initial;
        foreach (var instant in instants.Where(instant => instant < End).Distinct().Order())
        {
            var state = stateAt(instant);
            if (state != current)
            {
                _changes.Add(new StateChange(instant, state));
                current = state;
            }
        }
    }

    public IReadOnlyList<StateChange> Changes => _changes;

    public CompactState At(DateTimeOffset time)
    {
        var latest = _changes.FindLastIndex(change => change.At <= time);
        return latest < 0 ? CompactState.Initial : _changes[latest].State;
    }

    /// <summary>The same, as seen by something that looks only once an interval.</summary>
    public StateOverTime PolledEvery(TimeSpan interval)
    {
        return new StateOverTime(_changes.Select(change => NextPollAfter(change.At)), At);

        DateTimeOffset NextPollAfter(DateTimeOffset time) =>
            time.AddTicks(interval.Ticks - (time.UtcTicks % interval.Ticks));
    }
}
