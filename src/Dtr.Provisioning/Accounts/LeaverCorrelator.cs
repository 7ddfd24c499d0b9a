using Dtr.Core.Formats;

namespace Dtr.Provisioning.Accounts;

/// <summary>
/// Finds the accounts of a subject that has no access. It never takes one that someone with access may have, and never
/// passes over one that may be the leaver's and is enabled.
/// </summary>
internal sealed class LeaverCorrelator(DesiredAccount self, AccountPolicy policy, Sightings seen)
{
    private readonly Claims _claims = new(self, policy, seen);

    public Correlation Find()
    {
        var linked = _claims.LinkedAccount();
        if (Successor() is { } successor)
        {
            var handover = new Doubt($"its account is passing to {Text.Quote(successor.Subject)}", linked)
            {
                NeedsPerson = false,
            };
            return Correlation.None with { Doubt = handover };
        }

        if (linked is not null && Claims.LinkHolds(self, linked))
        {
            var others = Carriers(Need.BestEffort, except: linked.Id);
            return new Correlation(linked, Basis.Link) { Others = others };
        }

        var carriers = Carriers(Need.Certain, except: null);

        // Disabling it could lock someone else out, and passing it over could leave a leaver in.
        if (linked is { Active: true } && _claims.BearerOf(linked) is null)
        {
            var cause =
                $"the linked account is active, but its externalId has been changed to {Text.Quote(linked.ExternalId)}; {Doubt.LinkOrUnlink}";
            return Correlation.InDoubt(cause, linked) with { Others = carriers };
        }

        return OfCarriers(carriers) ?? ByMatch() ?? ByOtherNames(except: null) ?? Correlation.None;
    }

    /// <summary>The id of the account that a successor would take over. Null if no account is surely this one's.</summary>
    public string? AccountToPassOn()
    {
        if (_claims.AccountIdOf(self) is { } known)
        {
            return known;
        }

        return !self.Active && ByMatch() is { Own: { } matched, IsShared: false } ? matched.Id : null;
    }

    private static Correlation? OfCarriers(List<Account> carriers) =>
        carriers is [var first, .. var others] ? new Correlation(first, Basis.ExternalId) { Others = others } : null;

    /// <summary>The subject that is about to take this one's account over.</summary>
    private DesiredAccount? Successor()
    {
        if (self.Changes.Last.State is not { Status: Status.Terminated, Held: false })
        {
            return null;
        }

        var named = _claims
            .OthersWith(policy.FormerIdAttribute, self.Subject)
            .FindAll(other => other.FormerSubject == self.Subject);
        if (named is not [{ Active: true } successor] || _claims.AccountIdOf(successor) is not null)
        {
            return null;
        }

        return AccountToPassOn() is { } own && !successor.Changes.Disowned.Contains(own) ? successor : null;
    }

    private List<Account> Carriers(Need need, string? except) =>
        _claims
            .Search(AccountKey.ExternalId, self.ExternalId, need)
            .FindAll(account => account.Id != except && CarriesOwnId(account));

    private bool CarriesOwnId(Account account) =>
        self.EverHadExternalId(account.ExternalId)
        && _claims.LinkedOwnerOf(account) is null
        && _claims.BearerOf(account) is not { Active: true };

    private Correlation? ByMatch()
    {
        if (self.MatchValue is not { } value)
        {
            return null;
        }

        var matches = _claims.Search(policy.MatchKey, value, Need.Certain);
        if (OfCarriers(matches.FindAll(CarriesOwnId)) is { } carried)
        {
            return carried;
        }

        var open = matches.FindAll(match => MayBeOwn(match, policy.MatchKey, value));
        if (open is [{ ExternalId: null } only])
        {
            var namesakes = NamesakesFor(only, policy.MatchKey, value);
            if (!namesakes.Exists(namesake => namesake.Active))
            {
                return namesakes.Count == 0 ? new Correlation(only, Basis.Match) : OfShared(only);
            }
        }

        return DoubtOf(open, $"{policy.MatchByAttribute} {Text.Quote(value)}");
    }

    // It may be the other leaver's, and this one's may go by another name.
    private Correlation OfShared(Account shared) =>
        ByOtherNames(except: shared.Id) is { } other
            ? other with
            {
                Others = [.. other.Others, shared],
            }
            : new Correlation(shared, Basis.Match) { IsShared = true };

    // These are too little to disable an account by, and too much to say that there is none.
    private Correlation? ByOtherNames(string? except)
    {
        var named = _claims.SelfWithAllNames();
        var matchValues = named
            .Changes.ValuesEverOf(policy.MatchByAttribute)
            .Select(value => new Name(policy.MatchKey, value));
        var userNames = named.UserNamesEver().Select(value => new Name(AccountKey.UserName, value));
        foreach (var (key, value) in matchValues.Union(userNames))
        {
            var namesakes = _claims.Search(key, value, Need.Certain).FindAll(account => account.Id != except);
            var name = $"{policy.AttributeOf(key) ?? "userName"} {Text.Quote(value)}";
            var found = OfCarriers(namesakes.FindAll(CarriesOwnId))
                ?? DoubtOf(namesakes.FindAll(namesake => namesake.Active && MayBeOwn(namesake, key, value)), name);
            if (found is not null)
            {
                return found;
            }
        }

        return null;
    }

    private static Correlation? DoubtOf(List<Account> candidates, string name) =>
        candidates.Find(account => account.Active) is { } enabled
            ? Correlation.InDoubt(
                $"an enabled account has this person's {name}, and may be theirs; {Doubt.LinkOrUnlink}",
                enabled
            )
            : null;

    /// <summary>Whether no other subject owns the account, and nobody with access is about to claim it.</summary>
    private bool MayBeOwn(Account account, AccountKey key, string value) =>
        _claims.OwnerOf(account) is null
        && !NamesakesFor(account, key, value).Exists(namesake => WouldClaim(namesake, account));

    /// <summary>The others who have or had the name that the account was found by, or any that it is matched by.</summary>
    private List<DesiredAccount> NamesakesFor(Account account, AccountKey key, string value)
    {
        var byMatch = account.MatchValues.SelectMany(other => _claims.NamesakesFor(account, policy.MatchKey, other));
        return [.. _claims.NamesakesFor(account, key, value), .. byMatch];
    }

    /// <summary>Whether the namesake's own delivery takes the account, or puts it before a person.</summary>
    private bool WouldClaim(DesiredAccount namesake, Account account)
    {
        var hasItsName =
            account.Has(AccountKey.UserName, namesake.UserName)
            || (namesake.MatchValue is { } value && account.Has(policy.MatchKey, value));
        return namesake.Active && hasItsName && _claims.AccountIdOf(namesake) is null;
    }

    private readonly record struct Name(AccountKey Key, string Value);
}
