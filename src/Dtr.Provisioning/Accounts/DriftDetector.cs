using Dtr.Core.Accounts;

namespace Dtr.Provisioning.Accounts;

/// <summary>Compares subjects, one by one, with a listing of a target's accounts.</summary>
internal sealed class DriftDetector
{
    private readonly AccountPolicy _policy;
    private readonly Dictionary<string, Account> _byId;
    private readonly ILookup<string?, Account> _byExternalId;
    private readonly ILookup<string, Account> _byMatchValue;

    // By account id, the subject that would take it. A later subject with the same value finds it taken.
    private readonly Dictionary<string, string> _newOwners = [];

    public DriftDetector(AccountPolicy policy, IReadOnlyCollection<Account> accounts)
    {
        _policy = policy;
        _byId = accounts.ToDictionary(account => account.Id);
        _byExternalId = accounts.ToLookup(account => account.ExternalId);
        _byMatchValue = accounts
            .SelectMany(account => account.MatchValues, (account, value) => (Account: account, Value: value))
            .ToLookup(match => match.Value, match => match.Account, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Adds one subject, and any drift of its account, to the report.</summary>
    public void Compare(SubjectChanges changes, DriftReport report)
    {
        var desired = new DesiredAccount(changes, _policy);
        try
        {
            var own = FindOwn(desired, changes.LinkedAccountId);
            var account = own ?? TakeMatch(desired);
            report.Add(changes.Last, account, DriftOf(desired, account, isMatch: own is null));
        }
        catch (CorrelationException unclear)
        {
            var drift = new Drift(desired.Subject, DriftAction.NeedsPerson, unclear.Message);
            report.Add(changes.Last, account: null, drift);
        }
    }

    private static DriftAction? ActionFor(DesiredAccount desired, Account account, AccountEdits edits, bool isMatch)
    {
        if (account.Active != desired.Active)
        {
            return desired.Active ? DriftAction.Reactivate : DriftAction.Deactivate;
        }

        if (edits.IsEmpty)
        {
            return null;
        }

        return isMatch ? DriftAction.Link : DriftAction.Update;
    }

    private Account? FindOwn(DesiredAccount desired, string? linkedId)
    {
        var linked = linkedId is null ? null : _byId.GetValueOrDefault(linkedId);
        if (linked is not null && desired.StillOwns(linked))
        {
            return linked;
        }

        return desired.ChooseByExternalId(_byExternalId[desired.ExternalId]);
    }

    private Account? TakeMatch(DesiredAccount desired)
    {
        if (desired.MatchValue is not { } value || desired.ChooseByMatch(_byMatchValue[value]) is not { } match)
        {
            return null;
        }

        if (_newOwners.TryGetValue(match.Id, out var owner))
        {
            desired.EnsureCanDoWithoutMatch(owner);
            return null;
        }

        // A leaver's match is disabled but not linked.
        if (desired.Active)
        {
            _newOwners.Add(match.Id, desired.Subject);
        }

        return match;
    }

    private Drift? DriftOf(DesiredAccount desired, Account? account, bool isMatch)
    {
        if (account is null)
        {
            return desired.Active ? new Drift(desired.Subject, DriftAction.Create, Detail: "") : null;
        }

        var edits = desired.EditsFor(account);
        if (ActionFor(desired, account, edits, isMatch) is not { } action)
        {
            return null;
        }

        var matchedBy = isMatch ? $", matched by {desired.MatchDescription}" : "";
        var sets = edits.IsEmpty ? "" : $"; sets {string.Join(", ", LabelsOf(edits))}";
        return new Drift(desired.Subject, action, $"account {account.Id}{matchedBy}{sets}");
    }

    private IEnumerable<string> LabelsOf(AccountEdits edits)
    {
        var labels = edits.Fields.Select(edit => _policy.Fields[edit.Index].Label);
        return edits.ExternalId is null ? labels : labels.Prepend("externalId");
    }
}
