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
}

/// <summary>What became of one change at one target.</summary>
/// <param name="At">Null while it waits.</param>
/// <param name="Failure">Why it waits, if something is wrong.</param>
internal sealed record Delivery(string Target, DeliveryOutcome Outcome, DateTimeOffset? At, string? Failure)
{
    /// <summary>The words that follow the target's name.</summary>
    public string Describe() =>
        Outcome switch
        {
            DeliveryOutcome.NoAccount => "found no account",
            DeliveryOutcome.Superseded => "got a newer change instead",
            DeliveryOutcome.Repaired => "had drifted, and was repaired",
            DeliveryOutcome.Waiting when Failure is null => "is waiting",
            DeliveryOutcome.Waiting => $"is waiting: {Failure}",
            _ => Outcome.Word(),
        };
}

internal sealed record DeliveredChange(Change Change, IReadOnlyList<Delivery> Deliveries);
