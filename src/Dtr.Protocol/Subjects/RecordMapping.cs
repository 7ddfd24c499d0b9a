using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Protocol.Serialization;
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
    public static Problem? CheckShape(this Wire.Record wire)
    {
        if (!wire.HasEffectiveAt || !WireValues.IsTime(wire.EffectiveAt))
        {
            return new Problem("effectiveAt", "is missing or out of range");
        }

        if (!wire.HasModifiedAt || !WireValues.IsTime(wire.ModifiedAt))
        {
            return new Problem("modifiedAt", "is missing or out of range");
        }

        return RepeatsAName(wire.Attributes) ? new Problem("attributes", "a name is given twice") : null;
    }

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
            wire.Field = problem.Field;
            wire.Cause = problem.Cause;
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
            var attribute = new Wire.Attribute { Name = name };
            if (value is not null)
            {
                attribute.Value = value;
            }

            wire.Add(attribute);
        }
    }

    public static AttributeSet ToModel(this RepeatedField<Wire.Attribute> wire) =>
        wire.Count == 0 ? AttributeSet.Empty : AttributeSet.From(wire.Select(PairOf));

    private static KeyValuePair<string, string?> PairOf(Wire.Attribute attribute) =>
        new(attribute.Name, attribute.HasValue ? attribute.Value : null);

    private static bool RepeatsAName(RepeatedField<Wire.Attribute> attributes) =>
        attributes.Count > 1 && attributes.DistinctBy(attribute => attribute.Name).Count() < attributes.Count;
}
