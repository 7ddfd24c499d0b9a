using Dtr.Core.Accounts;

namespace Dtr.Provisioning.Accounts;

/// <summary>
/// Decides whose account is whose, and what to write. It is a function of the subject, the policy and the
/// <see cref="Sightings"/>, so a delivery, a catch-up, a sync and a dry run all come to the same plan.
/// </summary>
/// <param name="overrulesOthers">As an operator's sync does: an account that someone else disabled is enabled.</param>
internal sealed class AccountPlanner(AccountPolicy policy, bool overrulesOthers)
{
    private const string DisabledByOther =
        "someone disabled the account, though the subject has access; "
        + "hold the subject if that is right, and otherwise enable the account or run dtr targets sync";

    /// <summary>The plan stands only if <see cref="Sightings.Unanswered"/> is null afterwards.</summary>
    public AccountPlan Plan(SubjectChanges changes, Sightings seen)
    {
        var desired = new DesiredAccount(changes, policy);
        return desired.Active ? PlanForWorker(desired, seen) : PlanForLeaver(desired, seen);
    }

    private static bool WasDisabledByOther(SubjectChanges changes, Account account)
    {
        if (
            changes.Standing is not { EnabledVersion: > 0 } standing
            || standing.Account != account.Id
            || changes.Link?.Account != account.Id
        )
        {
            return false;
        }

        var since = changes
            .All.Where(change => change.Version >= standing.EnabledVersion)
            .Select(change => change.State)
            .ToList();
        var isRehire = since.Exists(state => state.Status == Status.Terminated);
        var mayBeOwnDoing = changes.MayHaveLateDisable || since.Exists(state => !state.Active);
        return !isRehire && (standing.IsDisabledByOther || !mayBeOwnDoing);
    }

    // An attempt that sets out to disable an account leaves a standing at a version without access.
    private static bool WasDisabledBeforeDtrTried(SubjectChanges changes, Account account) =>
        changes is { HasNoRequestInDoubt: true, Standing: { State: AccountState.Enabled } standing }
        && standing.Account == account.Id
        && changes.All.Any(change => change.Version == standing.Version && change.State.Active);

    // A leaver's accounts are only disabled, so no attribute can stand in the way.
    private AccountPlan PlanForLeaver(DesiredAccount desired, Sightings seen)
    {
        var correlation = new LeaverCorrelator(desired, policy, seen).Find();
        var accounts = correlation.Others.Prepend(correlation.Own).OfType<Account>();
        return new AccountPlan(desired, correlation)
        {
            Disables = [.. accounts.Where(account => account.Active)],
            IsDisabledByOther =
                correlation.Own is { Active: false } own && WasDisabledBeforeDtrTried(desired.Changes, own),
        };
    }

    private AccountPlan PlanForWorker(DesiredAccount desired, Sightings seen)
    {
        var correlation = new WorkerCorrelator(desired, policy, seen).Find();
        if (correlation.Doubt is not null)
        {
            return new AccountPlan(desired, correlation);
        }

        if (correlation.Own is { } seenInPart && desired.NeedsUnseenField(seenInPart))
        {
            var whole = seen.Ask(new AccountQuestion.Whole(seenInPart.Id)) is [var read] ? read : seenInPart;
            correlation = correlation with
            {
                Own = whole with { ExternalId = whole.ExternalId ?? seenInPart.ExternalId },
            };
        }

        var claims = new Claims(desired, policy, seen);
        var manager = desired.Manager is { } id ? claims.Named(id) : null;
        var managerAccount = manager is null ? null : claims.AccountIdOf(manager);
        var plan = new AccountPlan(desired, correlation)
        {
            Creates = correlation.Own is null,
            Edits = desired.EditsFor(correlation.Own, managerAccount),
            ManagerAccount = managerAccount,
            AwaitsManager = manager is { Active: true } && managerAccount is null,
        };
        if (correlation.Own is not { Active: false } disabled)
        {
            return plan;
        }

        return overrulesOthers || !WasDisabledByOther(desired.Changes, disabled)
            ? plan with
            {
                Enables = true,
            }
            : plan with
            {
                IsDisabledByOther = true,
                Doubt = new Doubt(DisabledByOther, disabled),
            };
    }
}
