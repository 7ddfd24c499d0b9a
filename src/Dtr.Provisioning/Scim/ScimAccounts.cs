using Dtr.Core.Records;
using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Http;

namespace Dtr.Provisioning.Scim;

/// <summary>Reads a server's users as accounts, and learns from them whether it shows external ids.</summary>
internal sealed class ScimAccounts(ScimClient client, ScimSettings settings)
{
    private volatile bool _showsExternalIds;
    private volatile string? _knownExternalId;

    /// <summary>One that some user has, with which a search can be put to the test.</summary>
    public string? KnownExternalId => _knownExternalId;

    public bool ShowsExternalIds => _showsExternalIds;

    public void NoteExternalId(string? externalId) => _knownExternalId = externalId ?? _knownExternalId;

    public async Task<Account?> GetAsync(string id, CancellationToken cancellation) =>
        await client.GetAsync(id, OnRateLimit.Fail, cancellation) is { } user ? Read(user, isWhole: true) : null;

    public async Task<AccountListing> ListAsync(CancellationToken cancellation)
    {
        var accounts = new List<Account>();
        await new ScimListing(client, cancellation).ReadAsync(user =>
            accounts.Add(Read(user, isWhole: false) with { Document = null })
        );
        return new AccountListing(accounts, settings.Policy);
    }

    /// <summary>The same accounts with the fields that a listing leaves out, at the cost of a request for each.</summary>
    public async Task<AccountListing> ReadEachAsync(AccountListing listing, CancellationToken cancellation)
    {
        var accounts = new List<Account>();
        foreach (var id in listing.Ids)
        {
            if (await client.GetAsync(id, OnRateLimit.Wait, cancellation) is { } user)
            {
                accounts.Add(Read(user, isWhole: true) with { Document = null });
            }
        }

        return new AccountListing(accounts, settings.Policy);
    }

    /// <param name="isWhole">Whether it was read by its id, which is the only way to be sure of every field.</param>
    public Account Read(ScimUser user, bool isWhole)
    {
        // The id goes into URLs, where one of only dots would name another resource.
        if (user.Id is not { } id || RecordRules.CheckId("", id) is not null || id.Trim('.') is "")
        {
            throw ScimClient.NotScim();
        }

        var externalId = user.Read(ScimPath.ExternalId);
        if (externalId is not null)
        {
            _showsExternalIds = true;
            NoteExternalId(externalId);
        }

        string?[] values = [.. settings.Placements.Select(placement => user.Read(placement.Path))];
        var matchValues = settings.MatchBy is null ? [] : user.ReadAll(settings.MatchBy.Path);
        return new Account(
            id,
            externalId,
            user.IsActive,
            values,
            [.. matchValues.Distinct(StringComparer.OrdinalIgnoreCase)]
        )
        {
            UserName = user.Read(ScimPath.UserName),
            UnseenFields = isWhole ? [] : [.. Enumerable.Range(0, values.Length).Where(index => values[index] is null)],
            MayHideExternalId = !_showsExternalIds,
            Document = new Document(user, isWhole),
        };
    }

    public sealed record Document(ScimUser User, bool IsWhole);
}
