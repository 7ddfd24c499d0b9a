using Dtr.Core.Formats;

namespace Dtr.Provisioning.Accounts;

/// <summary>Finds the account of a subject that has access. It never takes one that may be someone else's.</summary>
internal sealed class WorkerCorrelator(DesiredAccount self, AccountPolicy policy, Sightings seen)
{
    private const string LinkOrRename = "run dtr link if it is this person's, and otherwise change that value";

    private readonly Claims _claims = new(self, policy, seen);

    /// <summary>With no account and no doubt, one is to be created.</summary>
    public Correlation Find() =>
        ByLink()
        ?? ByExternalId()
        ?? ByFormerId()
        ?? ByMatch()
        ?? ByEarlierMatch()
        ?? ByTakenName()
        ?? Correlation.None;

    private Correlation? ByLink()
    {
        var linked = _claims.LinkedAccount();
        return linked is not null && Claims.LinkHolds(self, linked) ? new Correlation(linked, Basis.Link) : null;
    }

    private Correlation? ByExternalId() =>
        OfCarriers(_claims.Search(AccountKey.ExternalId, self.ExternalId, Need.BestEffort));

    private Correlation? OfCarriers(List<Account> carriers)
    {
        var id = Text.Quote(self.ExternalId);
        if (carriers.Count > 1)
        {
            return Correlation.InDoubt(
                $"{carriers.Count} accounts have the externalId {id}; choose one with dtr link",
                account: null
            );
        }

        if (carriers is not [var account])
        {
            return null;
        }

        var other = _claims.LinkedOwnerOf(account)
            ?? (_claims.BearerOf(account) is { Active: true } bearer ? bearer : null);
        if (other is null)
        {
            return new Correlation(account, Basis.ExternalId);
        }

        return other.Subject == self.FormerSubject
            ? null
            : Correlation.InDoubt(
                $"the account with the externalId {id} belongs to {Text.Quote(other.Subject)}; {LinkOrRename}",
                account
            );
    }

    private Correlation? ByFormerId()
    {
        if (self.FormerSubject is not { } id || _claims.Named(id) is not { } former)
        {
            return null;
        }

        var formerAccounts = new LeaverCorrelator(former, policy, seen).AccountToPassOn() is { } accountId
            ? seen.Ask(new AccountQuestion.ById(accountId))
            : [];
        var account = formerAccounts is [var found] && !self.Changes.Disowned.Contains(found.Id) ? found : null;
        if (account is null && formerAccounts.Count > 0)
        {
            return null;
        }

        if (ObstacleTo(former, account) is { } obstacle)
        {
            var cause =
                $"its earlier subject {Text.Quote(id)} {obstacle}; run dtr link --from if the account is to pass on";
            return Correlation.InDoubt(cause, account);
        }

        return account is null ? null : new Correlation(account, Basis.FormerId);
    }

    private string? ObstacleTo(DesiredAccount former, Account? account)
    {
        if (former.Changes.Last.State.Held)
        {
            return "is on hold";
        }

        if (former.Changes.Last.State.Status != Status.Terminated)
        {
            return "has not left";
        }

        var rivals = _claims.OthersWith(policy.FormerIdAttribute, former.Subject);
        if (rivals.Find(other => other.FormerSubject == former.Subject) is { } rival)
        {
            return $"is also named by {Text.Quote(rival.Subject)}";
        }

        var owner = account is null ? null : _claims.OwnerOf(account);
        return owner is null || owner.Subject == former.Subject
            ? null
            : $"has an account that belongs to {Text.Quote(owner.Subject)}";
    }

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

        var name = $"{policy.MatchByAttribute} {Text.Quote(value)}";
        if (matches.Count > 1)
        {
            return Correlation.InDoubt(
                $"{matches.Count} accounts have the {name}; choose one with dtr link",
                account: null
            );
        }

        if (matches is not [var match])
        {
            return null;
        }

        return ObjectionTo(match, value) is { } objection
            ? Correlation.InDoubt($"the account with the {name} {objection}; {LinkOrRename}", match)
            : new Correlation(match, Basis.Match);
    }

    private string? ObjectionTo(Account match, string value)
    {
        if ((_claims.OwnerOf(match)?.Subject ?? match.ExternalId) is { } owner)
        {
            return $"belongs to {Text.Quote(owner)}";
        }

        // A disabled account may be any namesake's, with their roles. To an enabled one, a leaver has the lesser claim.
        var rival = _claims
            .NamesakesFor(match, policy.MatchKey, value)
            .Where(other => other.Subject != self.FormerSubject)
            .FirstOrDefault(other => !match.Active || (other.Active && HasNoOtherAccount(other, value)));
        return rival is null ? null : $"may be that of {Text.Quote(rival.Subject)}";
    }

    private bool HasNoOtherAccount(DesiredAccount rival, string value)
    {
        if (_claims.AccountIdOf(rival) is not null)
        {
            return false;
        }

        // It is about to be linked under its new name, and the plan must not depend on who is delivered first.
        return rival.MatchValue is not { } present
            || HasMatchValue(rival, value)
            || seen.Ask(new AccountQuestion.Search(policy.MatchKey, present, Need.Certain)).Count == 0;
    }

    // The name may have passed to someone whom DTR does not know, so it only keeps a second account from being made.
    private Correlation? ByEarlierMatch()
    {
        if (policy.MatchByAttribute is null)
        {
            return null;
        }

        var values = _claims.SelfWithAllNames().Changes.ValuesEverOf(policy.MatchByAttribute);
        foreach (var value in values.Where(value => !HasMatchValue(self, value)))
        {
            var matches = _claims.Search(policy.MatchKey, value, Need.BestEffort);
            if (OfCarriers(matches.FindAll(CarriesOwnId)) is { } carried)
            {
                return carried;
            }

            if (matches.Find(IsUnclaimed) is { } unclaimed)
            {
                var cause =
                    $"an account has this person's earlier {policy.MatchByAttribute} {Text.Quote(value)}; {Doubt.LinkOrUnlink}";
                return Correlation.InDoubt(cause, unclaimed);
            }
        }

        return null;
    }

    private bool IsUnclaimed(Account match) => match.ExternalId is null && _claims.OwnerOf(match) is null;

    private Correlation? ByTakenName()
    {
        var namesakes = seen.Ask(new AccountQuestion.Search(AccountKey.UserName, self.UserName, Need.AfterConflict));
        if (namesakes is not [var namesake, ..])
        {
            return null;
        }

        var isOwn = CarriesOwnId(namesake) && !self.Changes.Disowned.Contains(namesake.Id);
        return (isOwn ? OfCarriers([namesake]) : null)
            ?? Correlation.InDoubt(
                $"the userName {Text.Quote(self.UserName)} is taken by another account; {LinkOrRename}",
                namesake
            );
    }

    private static bool HasMatchValue(DesiredAccount subject, string value) =>
        value.Equals(subject.MatchValue, StringComparison.OrdinalIgnoreCase);

    private bool CarriesOwnId(Account account) => self.EverHadExternalId(account.ExternalId);
}
