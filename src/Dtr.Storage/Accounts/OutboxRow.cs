namespace Dtr.Storage.Accounts;

/// <summary>
/// The order in which an outbox is served. The numbers are on disk, in the column <c>lane</c>, and a failure's is one
/// more than the row had before it failed.
/// </summary>
internal enum Priority
{
    Deactivation = 0,
    FailedDeactivation = 1,
    Other = 2,
    FailedOther = 3,
}

/// <summary>One subject that one target is behind on.</summary>
/// <param name="Delivered">The target has the versions up to this one.</param>
/// <param name="Wanted">It needs those up to this one.</param>
internal sealed record OutboxRow(string Subject, long Delivered, long Wanted)
{
    public const long NoClaim = 0;

    public Priority Priority { get; init; } = Priority.Other;

    /// <summary>Null if nothing waits, and the account is only to be checked again.</summary>
    public DateTimeOffset? WaitingSince { get; init; }

    public DateTimeOffset RetryAt { get; init; }

    /// <summary>How many have failed since the subject last changed.</summary>
    public int Attempts { get; init; }

    /// <summary>The cause of the last failure, or empty.</summary>
    public string Failure { get; init; } = "";

    public bool NeedsPerson { get; init; }

    /// <summary>The mark of the attempt that is under way.</summary>
    public long Claim { get; init; } = NoClaim;

    /// <summary>Until then a request that got no answer may still take effect.</summary>
    public DateTimeOffset DoubtUntil { get; init; }

    /// <summary>It waits for an operator's sync, and is not tried until then.</summary>
    public bool IsWithheld => RetryAt == DateTimeOffset.MaxValue;

    public bool IsClaimed => Claim != NoClaim;

    public bool IsDeactivation => Priority is Priority.Deactivation or Priority.FailedDeactivation;
}
