using System.Collections.Concurrent;
using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Delivery;

namespace Dtr.Provisioning.Scim;

/// <summary>
/// Finds accounts, and trusts a server's filter no more than it has earned. A search by external id that finds nobody is
/// believed only once that search has found somebody. Until then, and where a filter is refused or ignored, the answer
/// comes from a listing.
/// </summary>
internal sealed class ScimSearch(ScimClient client, ScimAccounts accounts, ScimSettings settings, TimeProvider clock)
    : IDisposable
{
    private static readonly TimeSpan RetestAfter = TimeSpan.FromMinutes(1);

    private readonly SemaphoreSlim _testing = new(1);
    private readonly ConcurrentDictionary<AccountKey, bool> _heededFilters = new();
    private readonly ScimListingCache _listings = new(accounts, clock);
    private volatile bool _findsByExternalId;
    private bool _hasLookedForExample;
    private DateTimeOffset _failedTestAt;

    public async Task<List<Account>> FindAsync(
        AccountQuestion.Search search,
        DateTimeOffset notBefore,
        CancellationToken cancellation
    )
    {
        var found = await TryFilterAsync(search.Key, search.Value, cancellation);
        if (found is [_, ..] || (found is not null && search.Key != AccountKey.ExternalId))
        {
            return found;
        }

        try
        {
            return found is not null && await FindsByExternalIdAsync(cancellation)
                ? found
                : await FindInListingAsync(search, notBefore, cancellation);
        }
        catch (TargetException fault) when (!fault.IsInDoubt && search.Need != Need.Certain)
        {
            return [];
        }
    }

    public Task<AccountListing> ListAsync(CancellationToken cancellation) => _listings.RenewAsync(cancellation);

    public void Dispose()
    {
        _testing.Dispose();
        _listings.Dispose();
    }

    /// <summary>Null if the server refuses the filter, or answers with users that do not fit it.</summary>
    private async Task<List<Account>?> TryFilterAsync(AccountKey key, string value, CancellationToken cancellation)
    {
        if (await client.TryFindAsync(PathOf(key), value, cancellation) is not { } users)
        {
            return null;
        }

        var answered = users.ConvertAll(user => accounts.Read(user, isWhole: false));
        var lacksKey = answered.Exists(account => !account.ValuesOf(key).Any());
        if (lacksKey && !await HeedsFilterAsync(key, cancellation))
        {
            return null;
        }

        var found = new List<Account>();
        foreach (var account in answered)
        {
            var shown = account.ValuesOf(key).Any() ? account : await RevealAsync(account, key, value, cancellation);
            if (shown?.Has(key, value) == true)
            {
                found.Add(shown);
            }
        }

        if (key == AccountKey.ExternalId && found.Count > 0)
        {
            _findsByExternalId = true;
        }

        return found.Count == 0 && users.Count > 0 ? null : found;
    }

    /// <summary>For a user that the search gave without the field that was searched.</summary>
    private async Task<Account?> RevealAsync(
        Account account,
        AccountKey key,
        string value,
        CancellationToken cancellation
    )
    {
        var whole = await accounts.GetAsync(account.Id, cancellation);
        var isHidden = key == AccountKey.ExternalId && whole is { ExternalId: null, MayHideExternalId: true };
        return isHidden && whole is not null ? whole with { ExternalId = value } : whole;
    }

    // A server that ignores a filter answers with whoever it has. It may heed one filter and ignore another.
    private async Task<bool> HeedsFilterAsync(AccountKey key, CancellationToken cancellation)
    {
        if (_heededFilters.ContainsKey(key))
        {
            return true;
        }

        if (await client.TryFindAsync(PathOf(key), $"dtr-{Guid.NewGuid():N}", cancellation) is not [])
        {
            return false;
        }

        _heededFilters[key] = true;
        return true;
    }

    private async Task<bool> FindsByExternalIdAsync(CancellationToken cancellation)
    {
        if (_findsByExternalId)
        {
            return true;
        }

        await _testing.WaitAsync(cancellation);
        try
        {
            await LookForExampleAsync(cancellation);
            if (
                !_findsByExternalId
                && accounts.KnownExternalId is { } example
                && clock.GetUtcNow() - _failedTestAt > RetestAfter
            )
            {
                await TryFilterAsync(AccountKey.ExternalId, example, cancellation);
                _failedTestAt = clock.GetUtcNow();
            }

            return _findsByExternalId;
        }
        finally
        {
            _testing.Release();
        }
    }

    // The first page usually has one, which spares a large directory a whole listing.
    private async Task LookForExampleAsync(CancellationToken cancellation)
    {
        if (accounts.KnownExternalId is null && !_hasLookedForExample)
        {
            var page = await client.PageAsync($"startIndex=1&count={ScimListing.PageUsers}", cancellation);
            page.Users.ForEach(user => accounts.NoteExternalId(user.Read(ScimPath.ExternalId)));
            _hasLookedForExample = true;
        }
    }

    private async Task<List<Account>> FindInListingAsync(
        AccountQuestion.Search search,
        DateTimeOffset notBefore,
        CancellationToken cancellation
    )
    {
        var listing = await _listings.GetAsync(search.Key, notBefore, cancellation);
        var found = new List<Account>();
        foreach (var listed in listing.Find(search.Key, search.Value))
        {
            if (
                await accounts.GetAsync(listed.Id, cancellation) is { } account
                && account.Has(search.Key, search.Value)
            )
            {
                found.Add(account);
            }
        }

        return found;
    }

    private ScimPath PathOf(AccountKey key) =>
        key switch
        {
            AccountKey.ExternalId => ScimPath.ExternalId,
            AccountKey.Match when settings.MatchBy is { } matchBy => matchBy.Path,
            _ => ScimPath.UserName,
        };
}
