namespace Dtr.Core;

public enum Verdict
{
    /// <summary>Its fact's winner, and in effect.</summary>
    Won = 1,

    /// <summary>Its fact's winner, and yet to take effect.</summary>
    Scheduled = 2,

    /// <summary>A fresher revision replaced it.</summary>
    Superseded = 3,

    /// <summary>Its fact is cancelled, by this record or a fresher one.</summary>
    Cancelled = 4,

    /// <summary>Its fact's winner, but there was nothing for it to act on.</summary>
    NoEffect = 5,
}

/// <summary>A stored record, when it arrived, and why it counts or does not.</summary>
public sealed record ExplainedRecord
{
    internal ExplainedRecord() { }

    public required FactRecord Record { get; init; }

    public required DateTimeOffset ReceivedAt { get; init; }

    public required string SubmittedBy { get; init; }

    public required Verdict Verdict { get; init; }

    /// <summary>The verdict in words, for people. The wording may change.</summary>
    public required string Reason { get; init; }

    /// <summary>The event id of the fact's winner, if that is another record.</summary>
    public string? SupersededBy { get; init; }

    /// <summary>Another record has this event id and different content.</summary>
    public bool Conflict { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
