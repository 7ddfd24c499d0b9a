namespace Dtr.Core.Accounts;

// The names are on the wire.
internal enum AccountStanding
{
    /// <summary>A change is still to be delivered, or the account has not been looked at yet.</summary>
    Waiting,
    None,
    Enabled,
    Disabled,
    NeedsPerson,
}

/// <summary>What one subject's account at one target should be, and what it is.</summary>
/// <param name="Account">The subject's own, or the one that is in doubt.</param>
/// <param name="CheckedAt">Null if the target has not been asked about this subject yet.</param>
/// <param name="Cause">Why it waits or needs a person, or how it has drifted.</param>
internal sealed record AccountLine(
    string Subject,
    string Target,
    string? Account,
    AccountState Wanted,
    AccountStanding Standing,
    DateTimeOffset? CheckedAt,
    string? Cause
)
{
    /// <summary>What the account was at <see cref="CheckedAt"/>, also while it waits or needs a person.</summary>
    public AccountState? LastSeen { get; init; }

    /// <summary>Since when it is known not to be what it should.</summary>
    public DateTimeOffset? WaitingSince { get; init; }
}

/// <param name="Subject">Null for everyone.</param>
/// <param name="Target">Null for every target that has accounts.</param>
/// <param name="OnlyProblems">Only the accounts that are not known to be as they should.</param>
/// <param name="After">The last page's <c>Next</c>, or empty.</param>
/// <param name="Limit">Of subjects. 0 for as many as a page holds.</param>
internal sealed record AccountsQuery(
    string? Subject = null,
    string? Target = null,
    bool OnlyProblems = false,
    string After = "",
    int Limit = 0
);
