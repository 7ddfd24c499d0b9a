using Dtr.Core.Accounts;
using Dtr.Provisioning.Accounts;

namespace Dtr.Provisioning.Delivery;

/// <summary>Speaks one target's protocol. It is called for several subjects at once.</summary>
internal interface IConnector : IDisposable
{
    /// <exception cref="TargetException">This subject's change did not get through.</exception>
    /// <exception cref="TargetPausedException">Nothing gets through for now.</exception>
    /// <exception cref="CorrelationException">It is unclear which account is the subject's.</exception>
    Task<Confirmation> DeliverAsync(SubjectChanges changes, CancellationToken cancellation);

    /// <summary>Lets requests go again, as when an operator has lifted the target's pause.</summary>
    void Resume();
}

/// <summary>
/// The connector of a target that has accounts, which a catch-up or a sync compares with their subjects.
/// </summary>
internal interface IAccountConnector : IConnector
{
    AccountPolicy Policy { get; }

    /// <summary>Every account, each once.</summary>
    Task<List<Account>> ListAccountsAsync(CancellationToken cancellation);
}

/// <summary>What a connector reports of a delivery that got through.</summary>
/// <param name="AccountId">The account that is linked to the subject from now on, if any.</param>
/// <param name="Wrote">Whether an account had to be changed.</param>
internal sealed record Confirmation(DeliveryOutcome Outcome, string? AccountId = null, bool Wrote = false);
