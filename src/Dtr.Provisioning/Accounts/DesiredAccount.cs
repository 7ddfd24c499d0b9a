namespace Dtr.Provisioning.Accounts;

/// <summary>What one subject's account should be, by a target's policy.</summary>
internal sealed class DesiredAccount(SubjectChanges changes, AccountPolicy policy)
{
    public SubjectChanges Changes => changes;

    public string Subject => changes.Subject;

    public bool Active => changes.Last.State.Active;

    public string ExternalId => changes.ValueOf(policy.ExternalIdAttribute) ?? Subject;

    /// <summary>What a new account is called.</summary>
    public string UserName => changes.ValueOf(policy.UserNameAttribute) ?? Subject;

    /// <summary>Null if accounts are not matched, or the subject has nothing to match by.</summary>
    public string? MatchValue => changes.ValueOf(policy.MatchByAttribute);

    public string? Manager => changes.ValueOf(policy.ManagerAttribute);

    public string? FormerSubject =>
        changes.ValueOf(policy.FormerIdAttribute) is { } former && former != Subject ? former : null;

    /// <summary>Every name that an account of this subject may have been given.</summary>
    public IEnumerable<string> UserNamesEver()
    {
        var attribute = policy.UserNameAttribute;
        var names = changes.ValuesEverOf(attribute);
        var wasNameless =
            attribute is null || changes.All.Any(change => change.State.Attributes[attribute] is null or "");
        return wasNameless ? names.Append(Subject) : names;
    }

    public bool EverHadExternalId(string? externalId) =>
        externalId == Subject || changes.ValuesEverOf(policy.ExternalIdAttribute).Contains(externalId);

    /// <summary>Whether the edits cannot be worked out from what was seen of the account.</summary>
    public bool NeedsUnseenField(Account account) =>
        account.UnseenFields.Any(index => changes.EverHad(policy.Fields[index].Attribute));

    /// <summary>What to write to the account, or to a new one.</summary>
    /// <param name="managerAccount">Null if the manager has none.</param>
    public AccountEdits EditsFor(Account? account, string? managerAccount)
    {
        var edits = new List<FieldEdit>();
        foreach (var (index, field) in policy.Fields.Index())
        {
            var desired = field.Kind == FieldKind.Manager ? managerAccount : changes.ValueOf(field.Attribute);
            if (NeedsEdit(field, desired, found: account?.Values[index]))
            {
                edits.Add(new FieldEdit(index, desired));
            }
        }

        return new AccountEdits(account is not null && CarriesId(account) ? null : ExternalId, edits);
    }

    private bool CarriesId(Account account)
    {
        var wasGiven = changes.Standing?.Account == account.Id && changes.Standing.ExternalId == ExternalId;
        return account.ExternalId == ExternalId
            || (account is { ExternalId: null, MayHideExternalId: true } && wasGiven);
    }

    private bool NeedsEdit(AccountField field, string? desired, string? found)
    {
        var ignoresCase = field.Kind is FieldKind.UserName or FieldKind.Address;
        if (string.Equals(desired, found, ignoresCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal))
        {
            return false;
        }

        // A value for an attribute that the subject never had was set by someone else, and stays. So does a manager
        // who may be the right one, and is only not linked yet.
        return desired is not null
            || field.Kind switch
            {
                FieldKind.UserName => false,
                FieldKind.Manager => changes.ValuesEverOf(field.Attribute).Any(manager => manager != Manager),
                _ => changes.EverHad(field.Attribute),
            };
    }
}
