using Dtr.Provisioning.Accounts;

namespace Dtr.Provisioning.Scim;

/// <summary>The listing that stands in for a server's search. Attempts that need one at the same time share it.</summary>
internal sealed class ScimListingCache(ScimAccounts accounts, TimeProvider clock) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private volatile Listed? _last;

    /// <summary>A listing in which an account that has a value for the key is found by it.</summary>
    public async Task<AccountListing> GetAsync(AccountKey key, DateTimeOffset notBefore, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            var listed = _last is { } last && last.BegunAt >= notBefore ? last : await ListAsync(cancellation);
            if (MayLeaveOut(listed, key))
            {
                var whole = await accounts.ReadEachAsync(listed.Accounts, cancellation);
                listed = listed with { Accounts = whole, IsWhole = true };
            }

            _last = listed;
            return listed.Accounts;
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>For a sync. The deliveries that it asks for must find every account that it saw.</summary>
    public async Task<AccountListing> RenewAsync(CancellationToken cancellation)
    {
        var listed = await ListAsync(cancellation);

        // Where searches work, nobody would read it.
        if (_last?.BegunAt < listed.BegunAt)
        {
            _last = listed;
        }

        return listed.Accounts;
    }

    public void Dispose() => _turn.Dispose();

    // In a directory where nobody has an external id yet, reading every account would find none either.
    private static bool MayLeaveOut(Listed listed, AccountKey key) =>
        !listed.IsWhole && !listed.Accounts.Shows(key) && (key != AccountKey.ExternalId || listed.ExpectedExternalIds);

    private async Task<Listed> ListAsync(CancellationToken cancellation)
    {
        var begunAt = clock.GetUtcNow();
        var expectedExternalIds = accounts.ShowsExternalIds;
        return new Listed(await accounts.ListAsync(cancellation), begunAt, expectedExternalIds, IsWhole: false);
    }

    /// <param name="ExpectedExternalIds">The server had shown one before the listing began.</param>
    /// <param name="IsWhole">Each of its accounts has been read by its id.</param>
    private sealed record Listed(
        AccountListing Accounts,
        DateTimeOffset BegunAt,
        bool ExpectedExternalIds,
        bool IsWhole
    );
}
