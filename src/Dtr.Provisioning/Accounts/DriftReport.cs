using Dtr.Core.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Provisioning.Accounts;

/// <summary>The plans of all subjects, as far as a dry run, the guard and the outbox need them.</summary>
/// <param name="seenAt">When the accounts were listed.</param>
internal sealed class DriftReport(AccountPolicy policy, DateTimeOffset seenAt)
{
    private readonly List<ComparedSubject> _subjects = [];
    private readonly HashSet<string> _enabled = [];
    private readonly HashSet<string> _toDisable = [];
    private readonly Dictionary<string, string> _newNames = new(StringComparer.OrdinalIgnoreCase);
    private int _unreadLeavers;

    public DateTimeOffset SeenAt => seenAt;

    public IReadOnlyList<ComparedSubject> Subjects => _subjects;

    public IReadOnlyList<Drift> Drift => [.. _subjects.Select(subject => subject.Drift).OfType<Drift>()];

    /// <summary>Subjects' accounts that are enabled now.</summary>
    public int ActiveAccounts => _enabled.Count;

    /// <summary>With one for each leaver whose account could not be read.</summary>
    public int Deactivations => _toDisable.Count + _unreadLeavers;

    public int Reactivations { get; private set; }

    public void Add(AccountPlan plan)
    {
        _toDisable.UnionWith(plan.Disables.Select(account => account.Id));
        _enabled.UnionWith(plan.Disables.Select(account => account.Id));
        if (plan.Own is { Active: true } own)
        {
            _enabled.Add(own.Id);
        }

        Reactivations += plan.Enables ? 1 : 0;

        var isNewLink = plan.Link != plan.Desired.Changes.Link && plan.Correlation.Basis == Basis.ExternalId;
        _subjects.Add(
            new ComparedSubject(NewestOf(plan.Desired.Changes), DriftOf(plan), plan.StandingAt(seenAt))
            {
                NewLink = isNewLink ? plan.Link : null,
                HasWrites = plan.ChangesExistingAccount,
            }
        );
    }

    /// <summary>For a subject that has no plan, since the target would not show an account.</summary>
    public void AddUnread(SubjectChanges changes, string cause)
    {
        _unreadLeavers += changes.Last.State.Active ? 0 : 1;
        var drift = new Drift(changes.Subject, DriftAction.NeedsPerson, $"its account could not be read: {cause}");
        _subjects.Add(new ComparedSubject(NewestOf(changes), drift, Standing: null));
    }

    // Every subject is kept until the end, and the outbox has no use for their attributes.
    private static Change NewestOf(SubjectChanges changes)
    {
        var newest = changes.Last;
        return newest with { State = new State(newest.State.Status, newest.State.Held, AttributeSet.Empty) };
    }

    // The target will let only one of them have the name.
    private Drift? DriftOf(AccountPlan plan)
    {
        var desired = plan.Desired;
        if (plan.Creates && !_newNames.TryAdd(desired.UserName, desired.Subject))
        {
            var cause =
                $"the userName {Text.Quote(desired.UserName)} is also that of {Text.Quote(_newNames[desired.UserName])}";
            return new Drift(desired.Subject, DriftAction.NeedsPerson, cause);
        }

        return plan.ToDrift(policy);
    }
}

/// <param name="Newest">The subject's newest change, without its attributes.</param>
/// <param name="Drift">Null if all is as it should be.</param>
/// <param name="Standing">Null if its account could not be read.</param>
internal sealed record ComparedSubject(Change Newest, Drift? Drift, Standing? Standing)
{
    /// <summary>To an account that carries the subject's id.</summary>
    public AccountLink? NewLink { get; init; }

    public bool HasWrites { get; init; }
}
