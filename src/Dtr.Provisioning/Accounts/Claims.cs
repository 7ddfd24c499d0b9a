using Dtr.Core.Accounts;

namespace Dtr.Provisioning.Accounts;

/// <summary>Finds the accounts that one subject may claim, and says who else has a claim to them.</summary>
internal sealed class Claims(DesiredAccount self, AccountPolicy policy, Sightings seen)
{
    /// <summary>The account that the subject is linked to, whether or not the link still holds.</summary>
    public Account? LinkedAccount() =>
        self.Changes.Link is { } link && seen.Ask(new AccountQuestion.ById(link.Account)) is [var found] ? found : null;

    /// <summary>Leaves out the accounts that an operator has said are not the subject's.</summary>
    public List<Account> Search(AccountKey key, string value, Need need) =>
        [
            .. seen.Ask(new AccountQuestion.Search(key, value, need))
                .Where(account => !self.Changes.Disowned.Contains(account.Id)),
        ];

    public DesiredAccount? Named(string subject) =>
        Desired(seen.Ask(new SubjectQuestion.Named(subject))).FirstOrDefault();

    /// <summary>The subject itself, with the names that were never announced, as when a whole history arrives at once.</summary>
    public DesiredAccount SelfWithAllNames() =>
        Desired(seen.Ask(new SubjectQuestion.WithFacts(self.Subject))).FirstOrDefault() ?? self;

    /// <summary>The other subjects whose attribute has or once had the value.</summary>
    public List<DesiredAccount> OthersWith(string? attribute, string value) =>
        attribute is null ? [] : [.. Desired(seen.Ask(new SubjectQuestion.With(attribute, value))).Where(IsOther)];

    /// <summary>The other subject whose link to the account holds.</summary>
    public DesiredAccount? LinkedOwnerOf(Account account) =>
        Desired(seen.Ask(new SubjectQuestion.LinkedTo(account.Id)))
            .FirstOrDefault(other => IsOther(other) && LinkHolds(other, account));

    /// <summary>The other subject that the account is linked to, or whose id it carries.</summary>
    public DesiredAccount? OwnerOf(Account account) => LinkedOwnerOf(account) ?? BearerOf(account);

    /// <summary>The other subject whose id the account carries.</summary>
    public DesiredAccount? BearerOf(Account account)
    {
        if (account.ExternalId is not { } id)
        {
            return account.MayHideExternalId ? HiddenBearerOf(account) : null;
        }

        var named = id == self.Subject ? null : Named(id);
        var others = named is null ? OthersWith(policy.ExternalIdAttribute, id) : [named];
        var bearers = others.Where(other =>
            other.EverHadExternalId(id) && !other.Changes.Disowned.Contains(account.Id)
        );
        return bearers.OrderByDescending(other => other.Active).FirstOrDefault();
    }

    /// <summary>The others who have or had this name, and of whom no operator has said that the account is not theirs.</summary>
    public List<DesiredAccount> NamesakesFor(Account account, AccountKey key, string value) =>
        OthersWith(policy.AttributeOf(key), value).FindAll(other => !other.Changes.Disowned.Contains(account.Id));

    /// <summary>A subject's account by its link, or else by its id. Null if it has none of those.</summary>
    public string? AccountIdOf(DesiredAccount subject)
    {
        if (subject.Changes.Link is { } link)
        {
            return link.Account;
        }

        return CarriersOf(subject).FirstOrDefault(account => !subject.Changes.Disowned.Contains(account.Id))?.Id;
    }

    /// <summary>A link is void once someone has given its account another subject's id.</summary>
    public static bool LinkHolds(DesiredAccount subject, Account account) =>
        subject.Changes.Link?.Origin == LinkOrigin.Decided
        || account.ExternalId is null
        || subject.EverHadExternalId(account.ExternalId);

    // Such a server only says who has an id, so it is asked about those who have or had the account's names.
    private DesiredAccount? HiddenBearerOf(Account account)
    {
        AccountKey[] keys = [AccountKey.UserName, policy.MatchKey];
        var namesakes = keys.Distinct()
            .SelectMany(key => account.ValuesOf(key).SelectMany(name => NamesakesFor(account, key, name)));
        return namesakes.FirstOrDefault(namesake => CarriersOf(namesake).Any(carrier => carrier.Id == account.Id));
    }

    private IReadOnlyList<Account> CarriersOf(DesiredAccount subject) =>
        seen.Ask(new AccountQuestion.Search(AccountKey.ExternalId, subject.ExternalId, Need.BestEffort));

    private bool IsOther(DesiredAccount subject) => subject.Subject != self.Subject;

    private IEnumerable<DesiredAccount> Desired(IEnumerable<SubjectChanges> subjects) =>
        subjects.Select(changes => new DesiredAccount(changes, policy));
}
