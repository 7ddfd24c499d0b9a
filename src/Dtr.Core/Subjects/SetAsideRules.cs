namespace Dtr.Core.Subjects;

/// <summary>An operator's order to bring back a subject that is set aside.</summary>
/// <param name="Discards">Whether rows that still cannot be read are given up.</param>
internal sealed record MendOrder(long Id, string By, bool Discards)
{
    /// <summary>The subject's actions as the due index has them, which was made while the rows were whole.</summary>
    public IReadOnlyList<ScheduledAction> KnownSchedule { get; init; } = [];
}

/// <param name="Mend">Null if the subject was not set aside.</param>
internal sealed record MendResult(SubjectState State, Mend? Mend);

/// <summary>
/// The two things that can be done to a subject whose journal has a damaged row. Its own journal cannot say what it
/// last announced, so both go on from its last change in the feed, which is what the targets were told.
/// </summary>
/// <param name="subject">Folded from the rows that can be read.</param>
/// <param name="lastInFeed">Null if the feed has no change of this subject.</param>
internal sealed class SetAsideRules(Subject subject, Change? lastInFeed, DateTimeOffset now)
{
    private const string HoldAfterDiscard =
        "A damaged journal row was discarded, and the records that remain would bring access back";

    // An entry that was written after the feed was read is not in it yet.
    private Change? Last => subject.LastChange?.Version > (lastInFeed?.Version ?? 0) ? subject.LastChange : lastInFeed;

    private State LastState => Last?.State ?? State.Initial;

    private DateTimeOffset Horizon => subject.HorizonAt(now);

    /// <summary>Stops access, and leaves all else as it was last announced.</summary>
    public Entry? Hold(HoldOrder order)
    {
        var record = subject.OperatorFact(order, now);
        if (subject.Knows(record.FactId))
        {
            return null;
        }

        var held = new State(LastState.Status, held: true, LastState.Attributes);
        var stored = new Submission(order.Id, order.By, [record]);
        return new Entry(subject.Id, now, Horizon, stored, LastState.Held ? null : Announce(held), [], []);
    }

    /// <summary>Null if a row still cannot be read, and the order does not give it up.</summary>
    public Entry? Mend(MendOrder order)
    {
        var restored = subject.DamagedRows.Where(row => row.Readable is not null).Select(row => row.SequenceNumber);
        var discarded = subject.DamagedRows.Where(row => row.Readable is null).Select(row => row.SequenceNumber);
        var mend = new Mend([.. restored], [.. discarded]);
        if (mend.Discarded.Count > 0 && !order.Discards)
        {
            return null;
        }

        List<FactRecord> records = mend.Discarded.Count > 0 ? [.. DiscardedExits(order)] : [];

        // What was discarded may have been the exit, so nobody gets access back without a person's word.
        if (mend.Discarded.Count > 0 && !LastState.Active && subject.Timeline.FoldTo(Horizon).State.Active)
        {
            var hold = new HoldOrder(order.Id, order.By, Holds: true, HoldAfterDiscard);
            records.Add(subject.OperatorFact(hold, now));
        }

        var state = subject.Timeline.With(records.ToDictionary(record => record.FactId)).StateOf(subject.Id, Horizon);
        var stored = new Submission(order.Id, order.By, records);
        return new Entry(subject.Id, now, Horizon, stored, Announce(state.State), [], state.Scheduled) { Mend = mend };
    }

    /// <summary>
    /// The scheduled ends of access that only the discarded rows held. Each is just fresh enough to beat what remains
    /// of its fact, so that the source's own record wins when it is sent again.
    /// </summary>
    private IEnumerable<FactRecord> DiscardedExits(MendOrder order)
    {
        var remaining = subject.Timeline.Facts.ToArray().Select(ScheduledAction.Of);
        return from action in order.KnownSchedule.Except(remaining)
            where action.Operation is Operation.Terminate or Operation.Suspend or Operation.Hold
            let earlier = subject.WinnerOf(action.FactId)
            select new FactRecord
            {
                Subject = subject.Id,
                FactId = action.FactId,
                EventId = $"dtr:mend:{order.Id}",
                Operation = action.Operation,
                EffectiveAt = action.EffectiveAt,
                ModifiedAt = earlier?.ModifiedAt.AddTicks(1) ?? DateTimeOffset.UnixEpoch,
                Sequence = action.Sequence,
                Engagement = action.Engagement,
                EffectiveSequence = action.EffectiveSequence,
            };
    }

    private Change Announce(State state) =>
        new()
        {
            Subject = subject.Id,
            Version = (Last?.Version ?? 0) + 1,
            Type = Change.TypeOf(LastState, state),
            Cause = ChangeCause.Arrival,
            RecordedAt = now,
            State = state,
        };
}
