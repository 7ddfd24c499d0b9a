using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Google.Protobuf.Collections;

namespace Dtr.Protocol.Subjects;

/// <summary>Records and their results, to and from Protobuf.</summary>
internal static class RecordMapping
{
    public static Wire.Record ToWire(this FactRecord record, bool withSubject = true)
    {
        var wire = new Wire.Record
        {
            Subject = withSubject ? record.Subject : "",
            FactId = record.FactId,
            EventId = record.EventId,
            Operation = (int)record.Operation,
            EffectiveAt = record.EffectiveAt.UtcTicks,
            ModifiedAt = record.ModifiedAt.UtcTicks,
            Sequence = record.Sequence,
            Revision = record.Revision,
            State = (int)record.State,
            Engagement = record.Engagement,
            EffectiveSequence = record.EffectiveSequence,
        };
        wire.Attributes.Fill(record.Attributes);
        return wire;
    }

    public static FactRecord ToModel(this Wire.Record wire, string subject) =>
        new()
        {
            Subject = subject,
            FactId = wire.FactId,
            EventId = wire.EventId,
            Operation = (Operation)wire.Operation,
            EffectiveAt = Instants.FromTicks(wire.EffectiveAt),
            ModifiedAt = Instants.FromTicks(wire.ModifiedAt),
            Sequence = wire.Sequence,
            Revision = wire.Revision,
            State = (RecordState)wire.State,
            Attributes = wire.Attributes.ToModel(),
            Engagement = wire.Engagement,
            EffectiveSequence = wire.EffectiveSequence,
        };

    /// <summary>What a stranger's message can hold but a <see cref="FactRecord"/> cannot.</summary>
    public static Problem? CheckShape(this Wire.Record wire) =>
        !wire.HasEffectiveAt || !IsTime(wire.EffectiveAt) ? new("effectiveAt", "is missing or out of range")
        : !wire.HasModifiedAt || !IsTime(wire.ModifiedAt) ? new("modifiedAt", "is missing or out of range")
        : wire.Attributes.Count > 1
        && wire.Attributes.DistinctBy(attribute => attribute.Name).Count() < wire.Attributes.Count
            ? new("attributes", "a name is given twice")
        : null;

    public static bool IsTime(long ticks) => ticks >= 0 && ticks <= DateTime.MaxValue.Ticks;

    public static Wire.Submission ToWire(this Submission submission) =>
        new()
        {
            Id = submission.Id,
            By = submission.By,
            Records = { submission.Records.Select(record => record.ToWire(withSubject: false)) },
        };

    public static Submission ToModel(this Wire.Submission wire, string subject) =>
        new(wire.Id, wire.By, [.. wire.Records.Select(record => record.ToModel(subject))]);

    public static Wire.RecordResult ToWire(this RecordResult result)
    {
        var wire = new Wire.RecordResult { Outcome = (int)result.Outcome, Conflict = result.Conflict };
        if (result.Problem is { } problem)
        {
            (wire.Field, wire.Cause) = (problem.Field, problem.Cause);
        }

        if (result.Warning is { } warning)
        {
            wire.Warning = warning;
        }

        return wire;
    }

    public static RecordResult ToModel(this Wire.RecordResult wire) =>
        wire switch
        {
            { Outcome: (int)Outcome.Applied, Conflict: false, HasWarning: false } => RecordResult.Applied,
            _ => new((Outcome)wire.Outcome)
            {
                Conflict = wire.Conflict,
                Problem = wire.HasCause ? new(wire.Field, wire.Cause) : null,
                Warning = wire.HasWarning ? wire.Warning : null,
            },
        };

    public static Wire.ExplainedRecord ToWire(this ExplainedRecord item)
    {
        var wire = new Wire.ExplainedRecord
        {
            Record = item.Record.ToWire(),
            ReceivedAt = item.ReceivedAt.UtcTicks,
            SubmittedBy = item.SubmittedBy,
            Verdict = (int)item.Verdict,
            Reason = item.Reason,
            Conflict = item.Conflict,
            Warnings = { item.Warnings },
        };
        if (item.SupersededBy is { } winner)
        {
            wire.SupersededBy = winner;
        }

        return wire;
    }

    public static ExplainedRecord ToModel(this Wire.ExplainedRecord wire) =>
        new()
        {
            Record = wire.Record.ToModel(wire.Record.Subject),
            ReceivedAt = Instants.FromTicks(wire.ReceivedAt),
            SubmittedBy = wire.SubmittedBy,
            Verdict = (Verdict)wire.Verdict,
            Reason = wire.Reason,
            SupersededBy = wire.HasSupersededBy ? wire.SupersededBy : null,
            Conflict = wire.Conflict,
            Warnings = [.. wire.Warnings],
        };

    public static void Fill(this RepeatedField<Wire.Attribute> wire, AttributeSet attributes)
    {
        wire.Capacity = attributes.Count;
        foreach (var (name, value) in attributes.Pairs)
        {
            wire.Add(
                value is null ? new Wire.Attribute { Name = name } : new Wire.Attribute { Name = name, Value = value }
            );
        }
    }

    public static AttributeSet ToModel(this RepeatedField<Wire.Attribute> wire) =>
        wire.Count == 0
            ? AttributeSet.Empty
            : AttributeSet.From(
                wire.Select(attribute =>
                    KeyValuePair.Create(attribute.Name, attribute.HasValue ? attribute.Value : null)
                )
            );
}
