namespace Dtr.Core;

public enum ChangeType
{
    Activated = 1,
    Deactivated = 2,
    Updated = 3,
}

public enum ChangeCause
{
    Arrival = 1,
    Timer = 2,
}

/// <summary>The announcement that a subject's state differs from the last one that it announced.</summary>
public sealed record Change
{
    internal Change() { }

    /// <summary>Resumes the feed after this change.</summary>
    public string Cursor { get; init; } = "";

    public required string Subject { get; init; }

    /// <summary>1, 2, 3 for each subject, with no gap or repeat.</summary>
    public required long Version { get; init; }

    public required ChangeType Type { get; init; }

    public required ChangeCause Cause { get; init; }

    /// <summary>For a timer, the instant from which the new state holds.</summary>
    public DateTimeOffset? DueAt { get; init; }

    public required DateTimeOffset RecordedAt { get; init; }

    public required State State { get; init; }

    internal static ChangeType TypeOf(State before, State after) =>
        (before, after) switch
        {
            ({ Active: false }, { Active: true }) => ChangeType.Activated,
            ({ Active: true }, { Active: false }) => ChangeType.Deactivated,
            ({ Status: not Status.Terminated }, { Status: Status.Terminated }) => ChangeType.Deactivated,
            _ => ChangeType.Updated,
        };
}
