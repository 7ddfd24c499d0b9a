using System.Text.Json.Nodes;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Scim;

/// <summary>
/// Brings an account to its subject's state. It looks before it writes, so an attempt is safe to repeat.
/// </summary>
internal sealed class ScimConnector : IAccountConnector
{
    private readonly string _targetName;
    private readonly ScimSettings _settings;
    private readonly Database _database;
    private readonly TargetHttp _http;
    private readonly ScimClient _client;

    public ScimConnector(TargetSettings target, ScimSettings settings, Database database, TimeProvider clock)
    {
        _targetName = target.Name;
        _settings = settings;
        _database = database;
        _http = new TargetHttp(target, clock);
        _client = new ScimClient(target.Url, settings.CreateTokenSource(_http), _http);
    }

    public AccountPolicy Policy => _settings.Policy;

    public async Task<Confirmation> DeliverAsync(SubjectChanges changes, CancellationToken cancellation)
    {
        var desired = new DesiredAccount(changes, Policy);
        var own = await FindLinkedAsync(changes.LinkedAccountId, desired, cancellation)
            ?? await FindByExternalIdAsync(desired, cancellation);
        if (own is not null)
        {
            return await UpdateAsync(own, desired, cancellation);
        }

        var match = await TakeMatchAsync(desired, cancellation);
        if (match is not null)
        {
            // A leaver's match is disabled but not linked, so that a later person with the same name can still take it.
            var confirmation = await UpdateAsync(match, desired, cancellation);
            return desired.Active ? confirmation : confirmation with { AccountId = null };
        }

        return desired.Active ? await CreateAsync(desired, cancellation) : new Confirmation(DeliveryOutcome.NoAccount);
    }

    public async Task<List<Account>> ListAccountsAsync(CancellationToken cancellation)
    {
        var accounts = new List<Account>();
        await foreach (var user in _client.ListAsync(cancellation))
        {
            accounts.Add(user.ToAccount(_settings));
        }

        return accounts;
    }

    public void Resume() => _http.Resume();

    public void Dispose() => _http.Dispose();

    private async Task<FoundUser?> FindLinkedAsync(string? id, DesiredAccount desired, CancellationToken cancellation)
    {
        var user = id is null ? null : await _client.GetAsync(id, cancellation);
        if (user is null)
        {
            return null;
        }

        var account = user.ToAccount(_settings);
        return desired.StillOwns(account) ? new FoundUser(user, account) : null;
    }

    private Task<FoundUser?> FindByExternalIdAsync(DesiredAccount desired, CancellationToken cancellation) =>
        SearchAsync(ScimPath.ExternalId, desired.ExternalId, desired.ChooseByExternalId, cancellation);

    /// <summary>Finds the account that matches the subject, and links it unless the subject is a leaver.</summary>
    private async Task<FoundUser?> TakeMatchAsync(DesiredAccount desired, CancellationToken cancellation)
    {
        if (_settings.MatchBy is not { } matchBy || desired.MatchValue is not { } value)
        {
            return null;
        }

        var match = await SearchAsync(matchBy.Path, value, desired.ChooseByMatch, cancellation);
        if (match is null)
        {
            return null;
        }

        // Two subjects can match one account at the same moment, so the database decides whose it is.
        var owner = await _database.WriteAsync(
            WriteLock.Delivery,
            session => LinkIfFreeAsync(session, match.Account, desired),
            cancellation
        );
        if (owner is not null && owner != desired.Subject)
        {
            desired.EnsureCanDoWithoutMatch(owner);
            return null;
        }

        return match;
    }

    /// <summary>Returns the subject that the account was linked to before, if any.</summary>
    private async Task<string?> LinkIfFreeAsync(Session session, Account account, DesiredAccount desired)
    {
        var owner = await AccountTable.OwnerAsync(session, _targetName, account.Id);
        if (owner is null && desired.Active)
        {
            await AccountTable.SetAsync(session, _targetName, desired.Subject, account.Id);
        }

        return owner;
    }

    private async Task<FoundUser?> SearchAsync(
        ScimPath path,
        string value,
        Func<IEnumerable<Account>, Account?> choose,
        CancellationToken cancellation
    )
    {
        var users = await _client.FindAsync(path, value, cancellation);
        var candidates = users.ConvertAll(user => new FoundUser(user, user.ToAccount(_settings)));
        var chosen = choose(candidates.Select(candidate => candidate.Account));
        return chosen is null ? null : candidates.Find(candidate => candidate.Account.Id == chosen.Id);
    }

    private async Task<Confirmation> CreateAsync(DesiredAccount desired, CancellationToken cancellation)
    {
        var user = ScimUser.New(userName: desired.Subject);
        ApplyEdits(user, desired.EditsFor(account: null));
        var created = await _client.CreateAsync(user, cancellation);
        if (created is not null)
        {
            return new Confirmation(DeliveryOutcome.Confirmed, created.ToAccount(_settings).Id, Wrote: true);
        }

        // Such a user exists. An earlier request of ours may have made it after all.
        var own = await FindByExternalIdAsync(desired, cancellation);
        if (own is null)
        {
            throw new CorrelationException(
                $"the userName {Text.Quote(user.Read(ScimPath.UserName))} is taken by an account that is not linked; "
                    + "set match-by if it is this person's, or change the userName"
            );
        }

        return await UpdateAsync(own, desired, cancellation);
    }

    private async Task<Confirmation> UpdateAsync(
        FoundUser found,
        DesiredAccount desired,
        CancellationToken cancellation
    )
    {
        var (user, account) = found;
        var operations = ApplyEdits(user, desired.EditsFor(account));

        // It is set even if it stays, since a PUT must say it.
        var activation = user.SetActive(desired.Active);
        if (account.Active != desired.Active)
        {
            operations.Add(activation);
        }

        if (operations.Count == 0)
        {
            return new Confirmation(DeliveryOutcome.Confirmed, account.Id, Wrote: false);
        }

        if (_settings.UpdateMethod == UpdateMethod.Put)
        {
            user.Json.Remove("meta");
            await _client.PutAsync(account.Id, user, cancellation);
        }
        else
        {
            await _client.PatchAsync(account.Id, operations, cancellation);
        }

        if (!desired.Active)
        {
            await ConfirmDeactivationAsync(account.Id, cancellation);
        }

        return new Confirmation(DeliveryOutcome.Confirmed, account.Id, Wrote: true);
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

    // Some servers accept a deactivation and ignore it. Some delete the account, which ends access too.
    private async Task ConfirmDeactivationAsync(string id, CancellationToken cancellation)
    {
        const string ignored =
            "the deactivation was accepted, but the account is still active; disable it by hand, or try update = put";

        var user = await _client.GetAsync(id, cancellation);
        if (user is not null && user.ToAccount(_settings).Active)
        {
            throw new TargetException(ignored) { NeedsPerson = true };
        }
    }

    /// <summary>A user as the server gave it, and what DTR reads of it.</summary>
    private sealed record FoundUser(ScimUser User, Account Account);
}
