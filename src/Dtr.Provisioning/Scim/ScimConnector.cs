using System.Text.Json.Nodes;
using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;
using Dtr.Provisioning.Settings;

namespace Dtr.Provisioning.Scim;

/// <summary>Reads and writes accounts as SCIM users.</summary>
internal sealed class ScimConnector : IAccountConnector
{
    private readonly ScimSettings _settings;
    private readonly TargetHttp _http;
    private readonly ScimClient _client;
    private readonly ScimAccounts _accounts;
    private readonly ScimSearch _search;

    public ScimConnector(TargetSettings target, ScimSettings settings, TimeProvider clock)
    {
        _settings = settings;
        _http = new TargetHttp(target, clock);
        _client = new ScimClient(target.Url, settings.CreateTokenSource(_http, clock), _http);
        _accounts = new ScimAccounts(_client, settings);
        _search = new ScimSearch(_client, _accounts, settings, clock);
    }

    public AccountPolicy Policy => _settings.Policy;

    public Task<Account?> GetAsync(string id, CancellationToken cancellation) => _accounts.GetAsync(id, cancellation);

    public Task<List<Account>> FindAsync(
        AccountQuestion.Search search,
        DateTimeOffset notBefore,
        CancellationToken cancellation
    ) => _search.FindAsync(search, notBefore, cancellation);

    public Task<AccountListing> ListAsync(CancellationToken cancellation) => _search.ListAsync(cancellation);

    public async Task<Account?> CreateAsync(string userName, AccountEdits edits, CancellationToken cancellation)
    {
        var user = ScimUser.New(userName);
        ApplyEdits(user, edits);
        if (await _client.CreateAsync(user, cancellation) is not { } created)
        {
            return null;
        }

        _accounts.NoteExternalId(edits.ExternalId);
        return _accounts.Read(created, isWhole: false);
    }

    public async Task UpdateAsync(Account account, AccountWrite write, CancellationToken cancellation)
    {
        if (_settings.UpdateMethod != UpdateMethod.Put)
        {
            await PatchAsync(account, write, cancellation);
            return;
        }

        try
        {
            await PutAsync(account, write, OnRateLimit.Fail, cancellation);
        }
        catch (TargetPausedException paused) when (paused.Pause is Pause.RateLimit)
        {
            // What was read before the wait would undo whatever others have changed during it.
            await PutAsync(account with { Document = null }, write, OnRateLimit.Wait, cancellation);
        }
    }

    public void Resume() => _http.Resume();

    public void Dispose()
    {
        _search.Dispose();
        _http.Dispose();
    }

    private async Task PatchAsync(Account account, AccountWrite write, CancellationToken cancellation)
    {
        var user = await CopyOfAsync(account, mustBeWhole: false, cancellation);
        var operations = ApplyEdits(user, write.Edits);
        if (write.Active is { } active)
        {
            operations.Add(user.SetActive(active));
        }

        await _client.PatchAsync(account.Id, operations, cancellation);
    }

    private async Task PutAsync(
        Account account,
        AccountWrite write,
        OnRateLimit onRateLimit,
        CancellationToken cancellation
    )
    {
        var user = await CopyOfAsync(account, mustBeWhole: true, cancellation);
        ApplyEdits(user, write.Edits);
        user.SetActive(write.Active ?? user.IsActive);

        // A PUT wipes what it leaves out, and some servers do not show the external id that they hold.
        if (user.Read(ScimPath.ExternalId) is null && account.MayHideExternalId)
        {
            user.Write(ScimPath.ExternalId, write.OwnerId);
        }

        user.Json.Remove("meta");
        await _client.PutAsync(account.Id, user, onRateLimit, cancellation);
    }

    private async Task<ScimUser> CopyOfAsync(Account account, bool mustBeWhole, CancellationToken cancellation)
    {
        if (account.Document is ScimAccounts.Document document && (document.IsWhole || !mustBeWhole))
        {
            return document.User.Copy();
        }

        return await _client.GetAsync(account.Id, OnRateLimit.Wait, cancellation)
            ?? throw new TargetException("the account has just been deleted");
    }

    /// <summary>Makes the edits in the user, and returns the PATCH operations that do the same.</summary>
    private JsonArray ApplyEdits(ScimUser user, AccountEdits edits)
    {
        var operations = new JsonArray();
        if (edits.ExternalId is not null)
        {
            operations.Add(user.Write(ScimPath.ExternalId, edits.ExternalId));
        }

        foreach (var edit in edits.Fields)
        {
            operations.Add(user.Write(_settings.Placements[edit.Index].Path, edit.Value));
        }

        return operations;
    }
}
