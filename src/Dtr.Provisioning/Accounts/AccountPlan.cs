using Dtr.Core.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Provisioning.Accounts;

/// <summary>
/// What brings one subject's accounts in line with it. A dry run prints this, the guard counts it, and a delivery
/// carries it out.
/// </summary>
internal sealed record AccountPlan(DesiredAccount Desired, Correlation Correlation)
{
    public bool Creates { get; init; }

    public bool Enables { get; init; }

    /// <summary>For the subject's own account, or the new one.</summary>
    public AccountEdits Edits { get; init; } = AccountEdits.None;

    /// <summary>The subject's own account comes first.</summary>
    public IReadOnlyList<Account> Disables { get; init; } = [];

    /// <summary>With one, the rest of the plan is still carried out, but the subject does not count as done.</summary>
    public Doubt? Doubt { get; init; } = Correlation.Doubt;

    /// <summary>Someone else disabled the account, and it stays so.</summary>
    public bool IsDisabledByOther { get; init; }

    /// <summary>Null if the subject has no manager, or the manager no account.</summary>
    public string? ManagerAccount { get; init; }

    /// <summary>The manager is to get an account, and this one is then to name it.</summary>
    public bool AwaitsManager { get; init; }

    public Account? Own => Correlation.Own;

    public AccountLink? Link => Correlation.LinkAfter(Desired.Changes.Link);

    public bool ChangesExistingAccount => !Creates && (Enables || !Edits.IsEmpty || Disables.Count > 0);

    /// <summary>The account as the plan found it.</summary>
    public Standing StandingAt(DateTimeOffset time)
    {
        var account = Own ?? Doubt?.Account;
        var changes = Desired.Changes;
        return new Standing(changes.Subject, changes.Last.Version, time, account?.State ?? AccountState.None)
        {
            Account = account?.Id,
            IsDisabledByOther = IsDisabledByOther,
            EnabledVersion = IsDisabledByOther ? changes.Standing?.EnabledVersion ?? 0 : 0,
            Manager = Desired.Active ? Desired.Manager : null,
        };
    }

    /// <summary>The plan as a line of a dry run. Null if there is nothing to do.</summary>
    public Drift? ToDrift(AccountPolicy policy)
    {
        if (Action is not { } action)
        {
            return null;
        }

        var detail = action switch
        {
            DriftAction.Create => "",
            DriftAction.NeedsPerson => Doubt?.Cause ?? "",
            _ => DescribeWrites(policy),
        };
        return new Drift(Desired.Subject, action, detail);
    }

    private DriftAction? Action =>
        this switch
        {
            { Disables.Count: > 0 } => DriftAction.Deactivate,
            { Doubt.NeedsPerson: true } => DriftAction.NeedsPerson,
            { Creates: true } => DriftAction.Create,
            { Enables: true } => DriftAction.Reactivate,
            { Edits.IsEmpty: false, Correlation.Basis: Basis.Match or Basis.FormerId } => DriftAction.Link,
            { Edits.IsEmpty: false } or { AwaitsManager: true } => DriftAction.Update,
            _ => null,
        };

    private string DescribeWrites(AccountPolicy policy)
    {
        var ids = Disables.Count > 0 ? string.Join(" and ", Disables.Select(account => account.Id)) : Own?.Id;
        var basis = Correlation.Basis switch
        {
            Basis.Match => $", matched by {policy.MatchByAttribute} {Text.Quote(Desired.MatchValue)}",
            Basis.FormerId => $", taken over from {Text.Quote(Desired.FormerSubject)}",
            _ => "",
        };
        var sets = Edits.IsEmpty ? "" : $"; sets {Edits.Describe(policy)}";
        var manager = AwaitsManager ? $"; sets the manager once {Text.Quote(Desired.Manager)} has an account" : "";
        return $"account {ids}{basis}{sets}{manager}";
    }
}
