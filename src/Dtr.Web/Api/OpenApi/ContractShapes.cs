using System.ComponentModel;
using Dtr.Core.Formats;
using Dtr.Web.Api.Subjects;

namespace Dtr.Web.Api.OpenApi;

/// <summary>
/// The generator cannot see into the converters of <see cref="ContractJson"/>, so each record here lists the fields
/// that one of them writes. None is ever created. OpenApiTests holds them against real answers.
/// </summary>
internal static class ContractShapes
{
    public static readonly Dictionary<Type, Type> ByWrittenType = new()
    {
        [typeof(SubjectState)] = typeof(SubjectShape),
        [typeof(FactRecord)] = typeof(RecordShape),
        [typeof(ExplainedRecord)] = typeof(ExplainedRecordShape),
    };

    internal sealed record SubjectShape(
        string Subject,
        [property: Description("Whether the person has access.")] bool Active,
        Status Status,
        bool Held,
        AttributeSet Attributes,
        IReadOnlyList<ScheduledFact> Scheduled
    );

    internal record RecordShape
    {
        public required string Subject { get; init; }

        [Description("Shared by all revisions of one fact.")]
        public required string FactId { get; init; }

        [Description("This revision. A replay repeats it.")]
        public required string EventId { get; init; }

        public Operation Operation { get; init; }

        public DateTimeOffset EffectiveAt { get; init; }

        public DateTimeOffset ModifiedAt { get; init; }

        public long? Sequence { get; init; }

        public long? Revision { get; init; }

        public RecordState? State { get; init; }

        public string? Engagement { get; init; }

        public long? EffectiveSequence { get; init; }

        public RecordAttributes? Attributes { get; init; }
    }

    internal sealed record ExplainedRecordShape(
        DateTimeOffset ReceivedAt,
        string SubmittedBy,
        Verdict Verdict,
        string Reason,
        string? SupersededBy,
        bool Conflict,
        IReadOnlyList<string> Warnings
    ) : RecordShape;

    /// <summary>A record's attributes, whose values need not be strings as a state's are.</summary>
    internal sealed record RecordAttributes;
}
