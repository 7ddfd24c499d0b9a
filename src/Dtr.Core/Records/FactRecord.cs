namespace Dtr.Core;

/// <summary>One immutable revision of one fact about one subject. Equal records are replays of each other.</summary>
public sealed record FactRecord
{
    /// <summary>The person. Case-sensitive; outer spaces are trimmed.</summary>
    public required string Subject
    {
        get;
        init => field = value.Trim();
    }

    /// <summary>Shared by all revisions of one fact, within the subject.</summary>
    public required string FactId { get; init; }

    /// <summary>This revision. A replay repeats it.</summary>
    public required string EventId { get; init; }

    public required Operation Operation { get; init; }

    /// <summary>When the fact takes effect.</summary>
    public required DateTimeOffset EffectiveAt { get; init; }

    /// <summary>When the source last changed the fact.</summary>
    public required DateTimeOffset ModifiedAt { get; init; }

    /// <summary>The source's sequence number.</summary>
    public long Sequence { get; init; }

    public long Revision { get; init; } = 1;

    public RecordState State { get; init; }

    /// <summary>Merged into the engagement's attributes. A null value removes the attribute.</summary>
    public AttributeSet Attributes { get; init; } = AttributeSet.Empty;

    /// <summary>The job, contract or source that the fact belongs to.</summary>
    public string Engagement { get; init; } = "";

    /// <summary>The source's own order among facts of one instant.</summary>
    public long EffectiveSequence { get; init; }
}

// The numbers are on the wire and on disk, and break ties between conflicting records.
public enum Operation
{
    Hire = 1,
    Rehire = 2,
    Update = 3,
    Terminate = 4,
    Suspend = 5,
    Resume = 6,
    Hold = 7,
    Release = 8,
}

public enum RecordState
{
    Active = 0,
    Canceled = 1,
}
