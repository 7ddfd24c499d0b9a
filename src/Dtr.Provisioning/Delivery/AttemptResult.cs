using Dtr.Core.Formats;

namespace Dtr.Provisioning.Delivery;

/// <summary>How an attempt ended.</summary>
internal abstract record AttemptResult(Attempt Attempt)
{
    /// <summary>What it saw of accounts and did to them, however it ended. Null for a target that has none.</summary>
    public AccountReport? Report { get; init; }

    /// <summary>Whether the trouble, if there was any, is of a sort that passes by itself.</summary>
    public bool SuggestsOutage =>
        this is Failed { Failure.NeedsPerson: false } or TargetPaused { Pause: Pause.Outage or Pause.RateLimit };

    /// <summary>The result of an attempt whose connector threw.</summary>
    public static AttemptResult Of(Attempt attempt, Exception fault) =>
        fault switch
        {
            TargetPausedException paused => new TargetPaused(attempt, paused.Message, paused.Pause),
            TargetException failed => new Failed(attempt, failed.ToFailure()),

            // A secret is read at each use, and may have become unreadable.
            DtrException => new TargetPaused(attempt, fault.Message.TrimEnd('.'), new Pause.WrongSettings()),
            _ => new Failed(attempt, Unexpected(fault)),
        };

    private static Failure Unexpected(Exception fault) =>
        new($"{fault.GetType().Name}: {Text.Printable(fault.Message)}") { IsInDoubt = true };

    public sealed record Delivered(Attempt Attempt, DateTimeOffset At) : AttemptResult(Attempt);

    /// <summary>The trouble is this subject's, and others go on.</summary>
    public sealed record Failed(Attempt Attempt, Failure Failure) : AttemptResult(Attempt);

    /// <summary>The trouble is the whole target's.</summary>
    public sealed record TargetPaused(Attempt Attempt, string Reason, Pause Pause) : AttemptResult(Attempt);

    /// <summary>The brake is on, or the target awaits its first sync. The change waits for an operator.</summary>
    public sealed record Withheld(Attempt Attempt) : AttemptResult(Attempt);
}
