namespace Dtr.Provisioning.Delivery;

/// <summary>Why one subject's change was not delivered.</summary>
internal sealed record Failure(string Cause)
{
    /// <summary>Trying again is unlikely to help until someone acts.</summary>
    public bool NeedsPerson { get; init; }

    /// <summary>The request may have taken effect, or may yet.</summary>
    public bool IsInDoubt { get; init; }

    /// <summary>How long the target wants this account left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }
}
