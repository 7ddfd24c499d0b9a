using Dtr.Core.Formats;

namespace Dtr.Core.Accounts;

// The positive numbers are on disk, and the names are on the wire.
internal enum DeliveryOutcome
{
    /// <summary>The change is still to be delivered, so there is no evidence of it yet.</summary>
    Waiting = -1,

    /// <summary>A client's reading of an outcome that a newer node has added.</summary>
    Unknown = 0,

    Confirmed = 1,

    /// <summary>The subject has no access, and the target has no account for it.</summary>
    NoAccount = 2,

    /// <summary>A newer change was delivered in its place.</summary>
    Superseded = 3,

    /// <summary>The account had drifted from this change, and was brought back to it.</summary>
    Repaired = 4,

    /// <summary>This was done, but something else of the change was not, so it still waits.</summary>
    Partial = 5,

    /// <summary>An operator said whose account it is. That delivers nothing by itself.</summary>
    Decided = 6,
}

/// <summary>What was done to an account. The numbers are on disk, and the names are on the wire.</summary>
internal enum AccountAction
{
    Created = 1,
    Enabled = 2,
    Disabled = 3,
    Updated = 4,
    AlreadySo = 5,
    Linked = 6,
    Unlinked = 7,
}

/// <summary>What became of one change at one target.</summary>
/// <param name="At">Null while it waits.</param>
/// <param name="Failure">Why it waits, if something is wrong.</param>
internal sealed record Delivery(string Target, DeliveryOutcome Outcome, DateTimeOffset? At, string? Failure)
{
    /// <summary>Null for a webhook, and in the evidence of format 1.</summary>
    public AccountAction? Action { get; init; }

    public string? Account { get; init; }

    /// <summary>The operator who linked or unlinked the account.</summary>
    public string? By { get; init; }

    /// <summary>The words that follow the target's name.</summary>
    public string Describe() =>
        Outcome switch
        {
            DeliveryOutcome.Decided => $"had the account {Account} {Action?.Word()} by {By}",
            DeliveryOutcome.Partial => $"did a part: {Deed}",
            DeliveryOutcome.Confirmed when Action is not null => $"confirmed: {Deed}",
            DeliveryOutcome.Repaired when Action is not null => $"had drifted, and was repaired: {Deed}",
            DeliveryOutcome.NoAccount => "found no account",
            DeliveryOutcome.Superseded => "got a newer change instead",
            DeliveryOutcome.Repaired => "had drifted, and was repaired",
            DeliveryOutcome.Waiting when Failure is null => "is waiting",
            DeliveryOutcome.Waiting => $"is waiting: {Failure}",
            _ => Outcome.Word(),
        };

    private string Deed =>
        Action == AccountAction.AlreadySo
            ? $"the account {Account} was already so"
            : $"{Action?.Word()} the account {Account}";
}

internal sealed record DeliveredChange(Change Change, IReadOnlyList<Delivery> Deliveries);
