using Dtr.Provisioning.Accounts;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Speaks one target's protocol, for several subjects at once. A request that fails throws a
/// <see cref="TargetException"/>, or a <see cref="TargetPausedException"/> if nothing gets through for now.
/// </summary>
internal interface IConnector : IDisposable
{
    /// <summary>Lets requests go again, as when an operator has lifted the target's pause.</summary>
    void Resume();
}

/// <summary>The connector of a target that is told of every change.</summary>
internal interface IChangeConnector : IConnector
{
    Task DeliverAsync(Change change, CancellationToken cancellation);
}

/// <summary>The connector of a target that has accounts. It reads and writes them, and decides nothing.</summary>
internal interface IAccountConnector : IConnector
{
    AccountPolicy Policy { get; }

    /// <summary>With every field. Null if there is no such account.</summary>
    Task<Account?> GetAsync(string id, CancellationToken cancellation);

    /// <param name="notBefore">The answer must hold every account that was there at this time.</param>
    Task<List<Account>> FindAsync(
        AccountQuestion.Search search,
        DateTimeOffset notBefore,
        CancellationToken cancellation
    );

    /// <summary>Every account, each once. It throws if it cannot be sure of that.</summary>
    Task<AccountListing> ListAsync(CancellationToken cancellation);

    /// <summary>Makes an enabled account. Null if the target says that such an account exists.</summary>
    Task<Account?> CreateAsync(string userName, AccountEdits edits, CancellationToken cancellation);

    Task UpdateAsync(Account account, AccountWrite write, CancellationToken cancellation);
}

/// <param name="Active">Null leaves the account enabled or disabled as it is.</param>
/// <param name="OwnerId">The external id of the account's subject, for a write that would otherwise wipe it.</param>
internal sealed record AccountWrite(AccountEdits Edits, bool? Active, string OwnerId);
