using Dtr.Core.Formats;

namespace Dtr.Provisioning.Accounts;

/// <summary>
/// What one subject's account should be, and which account is that subject's. Delivery and sync both ask it.
/// The subject's account is the linked one if it <see cref="StillOwns"/> that, or else
/// <see cref="ChooseByExternalId"/>, or else <see cref="ChooseByMatch"/>. Each throws a
/// <see cref="CorrelationException"/> where a person must decide.
/// </summary>
internal sealed class DesiredAccount(SubjectChanges changes, AccountPolicy policy)
{
    private readonly State _state = changes.Last.State;

    public string Subject => changes.Last.Subject;

    public bool Active => _state.Active;

    public string ExternalId => ValueOf(policy.ExternalIdAttribute) ?? Subject;

    /// <summary>Null if accounts are not matched, or the subject has nothing to match by.</summary>
    public string? MatchValue => ValueOf(policy.MatchByAttribute);

    /// <summary>What the subject is matched by, for people: <c>userName "ada"</c>.</summary>
    public string MatchDescription => $"{policy.MatchByAttribute} {Text.Quote(MatchValue)}";

    /// <summary>Whether the account that was linked before has not been given to someone else since.</summary>
    public bool StillOwns(Account linked)
    {
        if (linked.ExternalId is null || EverHadExternalId(linked.ExternalId))
        {
            return true;
        }

        // Disabling it could lock someone else out, and passing it over could leave a leaver in.
        if (linked.Active && !Active)
        {
            throw new CorrelationException(
                "the linked account is active, but its externalId has been changed to "
                    + $"{Text.Quote(linked.ExternalId)}; disable it by hand, or set it back"
            );
        }

        return false;
    }

    /// <summary>The one account that has the subject's external id.</summary>
    public Account? ChooseByExternalId(IEnumerable<Account> candidates)
    {
        var own = candidates.Where(account => account.ExternalId == ExternalId).ToList();
        if (own.Count > 1)
        {
            throw new CorrelationException(
                $"{own.Count} accounts have the externalId {Text.Quote(ExternalId)}; remove it from all but one"
            );
        }

        return own.FirstOrDefault();
    }

    /// <summary>The one account that has the subject's match-by value and is nobody's yet.</summary>
    public Account? ChooseByMatch(IEnumerable<Account> candidates)
    {
        var matches = candidates
            .Where(account => account.MatchValues.Contains(MatchValue, StringComparer.OrdinalIgnoreCase))
            .ToList();
        if (matches.Count > 1)
        {
            throw new CorrelationException(
                $"{matches.Count} accounts have the {MatchDescription}; "
                    + $"give the right one the externalId {Text.Quote(ExternalId)}"
            );
        }

        var match = matches.FirstOrDefault();
        if (match?.ExternalId is { } owner)
        {
            EnsureCanDoWithoutMatch(owner);
            return null;
        }

        return match;
    }

    /// <summary>
    /// For when the matching account is another's. A leaver then simply has none, but others need one.
    /// </summary>
    public void EnsureCanDoWithoutMatch(string owner)
    {
        if (Active)
        {
            throw new CorrelationException(
                $"the account with the {MatchDescription} belongs to {Text.Quote(owner)}; "
                    + "change that value, or the account's externalId"
            );
        }
    }

    /// <summary>
    /// What to write to the account, or to a new one. A leaver's is only disabled, so it gets no edits.
    /// </summary>
    public AccountEdits EditsFor(Account? account)
    {
        if (!Active)
        {
            return AccountEdits.None;
        }

        var edits = new List<FieldEdit>();
        foreach (var (index, field) in policy.Fields.Index())
        {
            var desired = ValueOf(field.Attribute);
            if (NeedsEdit(field, desired, found: account?.Values[index]))
            {
                edits.Add(new FieldEdit(index, desired));
            }
        }

        var newExternalId = account?.ExternalId == ExternalId ? null : ExternalId;
        return new AccountEdits(newExternalId, edits);
    }

    private bool NeedsEdit(AccountField field, string? desired, string? found)
    {
        if (field.IsUserName)
        {
            return desired is not null && !desired.Equals(found, StringComparison.OrdinalIgnoreCase);
        }

        // A value for an attribute that the subject never had was set by someone else, and stays.
        return desired != found && changes.EverHad(field.Attribute);
    }

    private bool EverHadExternalId(string externalId)
    {
        if (externalId == Subject)
        {
            return true;
        }

        return policy.ExternalIdAttribute is { } attribute
            && changes.All.Any(change => change.State.Attributes[attribute] == externalId);
    }

    private string? ValueOf(string? attribute)
    {
        var value = attribute is null ? null : _state.Attributes[attribute];
        return string.IsNullOrEmpty(value) ? null : value;
    }
}
