using Dtr.Provisioning.Accounts;
using Dtr.Storage.Accounts;

namespace Dtr.Provisioning.Delivery;

/// <summary>One try at one subject.</summary>
/// <param name="Claim">The mark that it left on the subject's outbox row.</param>
internal sealed record Attempt(long Claim, Priority Priority, DateTimeOffset StartedAt, SubjectChanges Changes)
{
    /// <summary>The target has <c>catch-up = off</c>, and no operator has synced it yet.</summary>
    public bool AwaitsFirstSync { get; init; }

    public string Subject => Changes.Last.Subject;

    /// <summary>The version that it delivers.</summary>
    public long Version => Changes.Last.Version;
}
