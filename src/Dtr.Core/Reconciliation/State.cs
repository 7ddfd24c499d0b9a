namespace Dtr.Core;

public enum Status
{
    None = 0,
    Active = 1,
    Suspended = 2,
    Terminated = 3,
}

/// <summary>The part of a subject that changes announce.</summary>
public sealed record State
{
    internal static readonly State Initial = new(Status.None, false, AttributeSet.Empty);

    internal State(Status status, bool held, AttributeSet attributes)
    {
        Status = status;
        Held = held;
        Attributes = attributes;
    }

    /// <summary>Whether the person has access.</summary>
    public bool Active => Status == Status.Active && !Held;

    public Status Status { get; }

    public bool Held { get; }

    public AttributeSet Attributes { get; }
}

/// <summary>A subject at one horizon: its state, and what is scheduled after it.</summary>
public sealed class SubjectState
{
    internal SubjectState(string subject, State state, IReadOnlyList<ScheduledAction> scheduled)
    {
        Subject = subject;
        State = state;
        Scheduled = scheduled;
    }

    public string Subject { get; }

    /// <summary>Whether the person has access.</summary>
    public bool Active => State.Active;

    public Status Status => State.Status;

    public bool Held => State.Held;

    public AttributeSet Attributes => State.Attributes;

    public IReadOnlyList<ScheduledAction> Scheduled { get; }

    internal State State { get; }
}

/// <summary>A fact that has yet to take effect.</summary>
public sealed record ScheduledAction
{
    internal ScheduledAction() { }

    public required string Subject { get; init; }

    public required string FactId { get; init; }

    public required Operation Operation { get; init; }

    public required DateTimeOffset EffectiveAt { get; init; }

    public required string Engagement { get; init; }

    internal long EffectiveSequence { get; init; }

    internal long Sequence { get; init; }

    internal static ScheduledAction Of(FactRecord fact) =>
        new()
        {
            Subject = fact.Subject,
            FactId = fact.FactId,
            Operation = fact.Operation,
            EffectiveAt = fact.EffectiveAt,
            Engagement = fact.Engagement,
            EffectiveSequence = fact.EffectiveSequence,
            Sequence = fact.Sequence,
        };
}
