using Dtr.Core.Formats;
using Dtr.Core.Subjects;

namespace Dtr.Protocol.Subjects;

/// <summary>States, scheduled actions, changes and journal entries, to and from Protobuf.</summary>
internal static class StateMapping
{
    public static Wire.State ToWire(this State state)
    {
        var wire = new Wire.State { Status = (int)state.Status, Held = state.Held };
        wire.Attributes.Fill(state.Attributes);
        return wire;
    }

    public static State ToModel(this Wire.State wire) => new((Status)wire.Status, wire.Held, wire.Attributes.ToModel());

    public static Wire.SubjectState ToWire(this SubjectState state) =>
        new()
        {
            Subject = state.Subject,
            State = state.State.ToWire(),
            Scheduled = { state.Scheduled.Select(action => action.ToWire(withSubject: false)) },
        };

    public static SubjectState ToModel(this Wire.SubjectState wire) =>
        new(wire.Subject, wire.State.ToModel(), [.. wire.Scheduled.Select(action => action.ToModel(wire.Subject))]);

    public static Wire.Action ToWire(this ScheduledAction action, bool withSubject = true) =>
        new()
        {
            Subject = withSubject ? action.Subject : "",
            FactId = action.FactId,
            Operation = (int)action.Operation,
            EffectiveAt = action.EffectiveAt.UtcTicks,
            Engagement = action.Engagement,
            EffectiveSequence = action.EffectiveSequence,
            Sequence = action.Sequence,
        };

    public static ScheduledAction ToModel(this Wire.Action wire, string subject) =>
        new()
        {
            Subject = subject,
            FactId = wire.FactId,
            Operation = (Operation)wire.Operation,
            EffectiveAt = Instants.FromTicks(wire.EffectiveAt),
            Engagement = wire.Engagement,
            EffectiveSequence = wire.EffectiveSequence,
            Sequence = wire.Sequence,
        };

    public static Wire.Change ToWire(this Change change)
    {
        var wire = new Wire.Change
        {
            Cursor = change.Cursor,
            Subject = change.Subject,
            Version = change.Version,
            Type = (int)change.Type,
            Cause = (int)change.Cause,
            RecordedAt = change.RecordedAt.UtcTicks,
            State = change.State.ToWire(),
        };
        if (change.DueAt is { } dueAt)
        {
            wire.DueAt = dueAt.UtcTicks;
        }

        return wire;
    }

    public static Change ToModel(this Wire.Change wire) =>
        new()
        {
            Cursor = wire.Cursor,
            Subject = wire.Subject,
            Version = wire.Version,
            Type = (ChangeType)wire.Type,
            Cause = (ChangeCause)wire.Cause,
            DueAt = wire.HasDueAt ? Instants.FromTicks(wire.DueAt) : null,
            RecordedAt = Instants.FromTicks(wire.RecordedAt),
            State = wire.State.ToModel(),
        };

    public static Wire.Mend ToWire(this Mend mend) =>
        new() { Restored = { mend.Restored }, Discarded = { mend.Discarded } };

    public static Mend ToModel(this Wire.Mend wire) => new([.. wire.Restored], [.. wire.Discarded]);

    public static Wire.Entry ToWire(this Entry entry) =>
        new()
        {
            Subject = entry.Subject,
            RecordedAt = entry.RecordedAt.UtcTicks,
            Horizon = entry.Horizon.UtcTicks,
            Stored = entry.Stored.ToWire(),
            Change = entry.Change?.ToWire(),
            Mend = entry.Mend?.ToWire(),
            Unscheduled = { entry.Unscheduled },
            Scheduled = { entry.Scheduled.Select(action => action.ToWire(withSubject: false)) },
        };

    public static Entry ToModel(this Wire.Entry wire) => EntryOf(wire, wire.Stored.ToModel(wire.Subject));

    /// <summary>For the derived tables, which need none of the records that are most of an entry.</summary>
    public static Entry ToModelWithoutRecords(this Wire.Entry wire) => EntryOf(wire, Submission.None);

    private static Entry EntryOf(Wire.Entry wire, Submission stored) =>
        new(
            wire.Subject,
            Instants.FromTicks(wire.RecordedAt),
            Instants.FromTicks(wire.Horizon),
            stored,
            wire.Change?.ToModel(),
            wire.Unscheduled,
            [.. wire.Scheduled.Select(action => action.ToModel(wire.Subject))]
        )
        {
            Mend = wire.Mend?.ToModel(),
        };
}
