using Dtr.Core.Accounts;
using Dtr.Provisioning.Http;

namespace Dtr.Provisioning.Delivery;

/// <summary>What a target is to be told about one subject.</summary>
/// <param name="Changes">In order. The last is the one to deliver; any before it say which attributes the subject once had.</param>
/// <param name="Account">The subject's account at the target, as far as it is known.</param>
internal sealed record Parcel(IReadOnlyList<Change> Changes, string? Account)
{
    public Change Change => Changes[^1];

    public bool EverHad(string attribute) => Changes.Any(change => change.State.Attributes[attribute] is not null);
}

/// <param name="Wrote">Whether an account had to be changed.</param>
internal sealed record Delivered(DeliveryOutcome Outcome, string? Account = null, bool Wrote = false);

internal interface IRecipient
{
    /// <exception cref="TargetException">It did not get through.</exception>
    Task<Delivered> DeliverAsync(Parcel parcel, CancellationToken cancellation);
}
