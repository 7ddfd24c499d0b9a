using System.Text.Json.Nodes;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Scim;

/// <summary>Brings one account to its subject's state. It looks before it writes, so every attempt is safe to repeat.</summary>
internal sealed class ScimTarget(string name, ScimSettings settings, ScimClient client, Database database) : IRecipient
{
    public async Task<Delivered> DeliverAsync(Parcel parcel, CancellationToken cancellation)
    {
        var wish = new Wish(parcel, settings);
        var own = await LinkedAsync(parcel.Account, wish, cancellation) ?? await ByExternalIdAsync(wish, cancellation);
        var found = own ?? await MatchedAsync(wish, cancellation);
        if (found is null)
        {
            return wish.Active ? await CreateAsync(wish, cancellation) : new(DeliveryOutcome.NoAccount);
        }

        // A leaver's match is disabled but not linked, so that a later person with the same name can still take it.
        return new(
            DeliveryOutcome.Confirmed,
            own is not null || wish.Active ? found.Account.Id : null,
            await UpdateAsync(found, wish, cancellation)
        );
    }

    private async Task<Found?> LinkedAsync(string? id, Wish wish, CancellationToken cancellation) =>
        id is not null
        && await client.GetAsync(id, cancellation) is { } user
        && Account.Of(user, settings) is var account
        && wish.StillOwns(account)
            ? new(account, user)
            : null;

    private Task<Found?> ByExternalIdAsync(Wish wish, CancellationToken cancellation) =>
        FindAsync(ScimPath.ExternalId, wish.ExternalId, wish.Own, cancellation);

    private async Task<Found?> MatchedAsync(Wish wish, CancellationToken cancellation)
    {
        if (
            settings.MatchBy is null
            || wish.MatchValue is null
            || await FindAsync(settings.MatchBy.Path, wish.MatchValue, wish.Match, cancellation) is not { } found
        )
        {
            return null;
        }

        // Two subjects can match one account at the same moment, so the database decides whose it is.
        var owner = await database.WriteAsync(
            WriteLock.Delivery,
            session =>
                wish.Active
                    ? AccountTable.TakeAsync(session, name, wish.Subject, found.Account.Id)
                    : AccountTable.OwnerAsync(session, name, found.Account.Id),
            cancellation
        );
        return owner is null || owner == wish.Subject || wish.Taken(owner) is not null ? found : null;
    }

    private async Task<Found?> FindAsync(
        ScimPath path,
        string value,
        Func<IEnumerable<Account>, Account?> choose,
        CancellationToken cancellation
    )
    {
        var all = (await client.FindAsync(path, value, cancellation)).ConvertAll(user => new Found(
            Account.Of(user, settings),
            user
        ));
        return choose(all.Select(found => found.Account)) is { } chosen
            ? all.Find(found => found.Account.Id == chosen.Id)
            : null;
    }

    private async Task<Delivered> CreateAsync(Wish wish, CancellationToken cancellation)
    {
        var user = new JsonObject
        {
            ["schemas"] = new JsonArray(ScimPath.UserSchema),
            ["userName"] = wish.Subject,
            ["active"] = true,
        };
        wish.Differences(null).ForEach(difference => difference.Path.Write(user, difference.Value));
        if (await client.CreateAsync(user, cancellation) is { } created)
        {
            return new(DeliveryOutcome.Confirmed, Account.Of(created, settings).Id, Wrote: true);
        }

        // An earlier request of ours may have made it after all.
        var found = await ByExternalIdAsync(wish, cancellation)
            ?? throw new TargetException(
                $"the userName {Text.Quote(ScimPath.UserName.Read(user))} is taken by an account that is not linked; set match-by if it is this person's, or change the userName"
            )
            {
                NeedsPerson = true,
            };
        return new(DeliveryOutcome.Confirmed, found.Account.Id, await UpdateAsync(found, wish, cancellation));
    }

    private async Task<bool> UpdateAsync(Found found, Wish wish, CancellationToken cancellation)
    {
        var (account, user) = found;
        JsonArray operations =
        [
            .. wish.Differences(account).Select(difference => difference.Path.Write(user, difference.Value)),
        ];
        if (account.Active != wish.Active)
        {
            operations.Add(
                new JsonObject
                {
                    ["op"] = "replace",
                    ["path"] = "active",
                    ["value"] = wish.Active,
                }
            );
        }

        if (operations.Count == 0)
        {
            return false;
        }

        user["active"] = wish.Active;
        user.Remove("meta");
        await (
            settings.UpdateMethod == UpdateMethod.Put
                ? client.PutAsync(account.Id, user, cancellation)
                : client.PatchAsync(account.Id, operations, cancellation)
        );

        // Some servers accept a deactivation and ignore it. Some delete the account, which ends access too.
        return
            !wish.Active
            && await client.GetAsync(account.Id, cancellation) is { } after
            && Account.Of(after, settings).Active
            ? throw new TargetException(
                "the deactivation was accepted, but the account is still active; disable it by hand, or try update = put"
            )
            {
                NeedsPerson = true,
            }
            : true;
    }

    private sealed record Found(Account Account, JsonObject User);
}
