using Dtr.Core.Reconciliation;

namespace Dtr.Core.Subjects;

/// <summary>
/// One person, as the fold of their journal. The deciding methods change nothing and take the time as an argument;
/// <c>Apply</c> changes everything and reads no clock.
/// </summary>
internal sealed class Subject(string id)
{
    private readonly FactIndex _index = new();
    private Timeline? _timeline;

    // Spares Apply from working out again what the last decision did. Replay leaves the timeline to be built once.
    private (Entry Entry, Timeline Timeline)? _lastDecided;

    /// <summary>The time up to which facts have taken effect. Only <see cref="Rewind"/> moves it back.</summary>
    public DateTimeOffset Horizon { get; private set; }

    public string Id => id;

    public Change? LastChange { get; private set; }

    public State Announced => LastChange?.State ?? State.Initial;

    public long Version => LastChange?.Version ?? 0;

    /// <summary>Those that no operator has settled.</summary>
    public IReadOnlyList<DamagedRow> DamagedRows { get; private set; } = [];

    /// <summary>While it is, only <see cref="SetAsideRules"/> may decide anything.</summary>
    public bool IsSetAside => DamagedRows.Count > 0;

    public bool Exists => _index.Count > 0;

    public Timeline Timeline => _timeline ??= Timeline.Of(_index.Winners);

    public DateTimeOffset? NextDue => Timeline.ScheduleAfter(Horizon) is [var next, ..] ? next.EffectiveAt : null;

    public void Apply(Entry entry)
    {
        foreach (var record in entry.Stored.Records)
        {
            _index.Add(record, entry.Stored.Id);
        }

        _timeline = ReferenceEquals(_lastDecided?.Entry, entry) ? _lastDecided.Value.Timeline : null;
        _lastDecided = null;
        Horizon = entry.Horizon;
        LastChange = entry.Change ?? LastChange;
        if (entry.Mend is { } mend)
        {
            DamagedRows = [.. DamagedRows.Where(row => !mend.Settles(row))];
        }
    }

    public void Apply(DamagedRow row)
    {
        DamagedRows = [.. DamagedRows, row];
        if (row.Readable is { } entry)
        {
            // Its change may never have reached the feed. The entry that mends it announces the state anew.
            Apply(entry with { Change = entry.Mend is null ? null : entry.Change });
        }
    }

    public Decision Decide(Submission submission, DateTimeOffset now)
    {
        var admission = new Admission(_index, submission);
        var timeline = Timeline.With(admission.NewWinners);
        var entry = Record(submission with { Records = admission.NewRecords }, timeline, now, HorizonAt(now));
        return new(entry, admission.Results(timeline));
    }

    /// <summary>Lets everything that is due take effect, as one net change.</summary>
    public Entry? Advance(DateTimeOffset now) => Record(Submission.None, Timeline, now, HorizonAt(now));

    public Entry? SetHold(HoldOrder order, DateTimeOffset now)
    {
        var record = OperatorFact(order, now);
        var isRetry = Knows(record.FactId);
        var releasesNothing = !order.Holds && !Timeline.FoldTo(HorizonAt(now)).Held.Contains(OperatorFacts.Engagement);
        return !Exists || isRetry || releasesNothing
            ? Advance(now)
            : Store(new(order.Id, order.By, [record]), now, HorizonAt(now));
    }

    /// <summary>Brings a horizon that a fast clock pushed ahead back to the true time.</summary>
    public Entry? Rewind(string by, DateTimeOffset now) =>
        Horizon <= now
            ? Advance(now)
            : Store(new(0, by, OperatorFacts.Redate(Timeline.ScheduleAfter(now), now)), now, horizon: now);

    public FactRecord? WinnerOf(string factId) => _index.WinnerOf(factId);

    public bool Knows(string factId) => WinnerOf(factId) is not null;

    public FactRecord OperatorFact(HoldOrder order, DateTimeOffset now) =>
        OperatorFacts.Create(id, order, HorizonAt(now), sequence: _index.Count);

    public DateTimeOffset HorizonAt(DateTimeOffset now) => now > Horizon ? now : Horizon;

    private Entry? Store(Submission own, DateTimeOffset now, DateTimeOffset horizon) =>
        Record(own, Timeline.With(own.Records.ToDictionary(record => record.FactId)), now, horizon);

    private Entry? Record(Submission stored, Timeline timeline, DateTimeOffset now, DateTimeOffset horizon)
    {
        var (unscheduled, scheduled) = ScheduleDifference.Between(
            Timeline.ScheduleAfter(Horizon),
            timeline.ScheduleAfter(horizon)
        );
        var change = NetChange(timeline, now, horizon);
        if (stored.Records.Count == 0 && unscheduled.Count == 0 && change is null && horizon >= Horizon)
        {
            return null;
        }

        var entry = new Entry(id, now, horizon, stored, change, unscheduled, scheduled);
        _lastDecided = (entry, timeline);
        return entry;
    }

    private Change? NetChange(Timeline timeline, DateTimeOffset now, DateTimeOffset horizon)
    {
        var state = timeline.FoldTo(horizon).State;
        if (state == Announced)
        {
            return null;
        }

        // A record that happens to arrive just as a fact falls due does not take the credit for it.
        var byTimeAlone = NextDue <= horizon && Timeline.FoldTo(horizon).State == state;
        return new()
        {
            Subject = id,
            Version = Version + 1,
            Type = Change.TypeOf(Announced, state),
            Cause = byTimeAlone ? ChangeCause.Timer : ChangeCause.Arrival,
            DueAt = byTimeAlone ? Timeline.FoldTo(horizon).ChangedAt : null,
            RecordedAt = now,
            State = state,
        };
    }
}
