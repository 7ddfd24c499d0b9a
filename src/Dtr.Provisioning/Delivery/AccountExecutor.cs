using Dtr.Provisioning.Accounts;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// One attempt at one subject's accounts: it answers the planner's questions, and carries out the plan. It looks before
/// it writes, so it is safe to repeat.
/// </summary>
internal sealed class AccountExecutor(Attempt attempt, AccountTarget target, CancellationToken cancellation)
{
    // How old a listing may be, on a server that cannot be searched. A joiner's duplicate is refused by its name.
    private static readonly TimeSpan OldestListingForJoiner = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan OldestListingForLeaver = TimeSpan.FromMinutes(1);

    private readonly AccountPlanner _planner = new(target.Connector.Policy, overrulesOthers: false);
    private readonly AccountReport _report = new(attempt.Changes.Link);
    private readonly Sightings _seen = new();

    private AccountWriter Writer => field ??= new AccountWriter(target, _report, cancellation);

    public async Task<AttemptResult> RunAsync()
    {
        AttemptResult result;
        try
        {
            result = await ExecuteAsync();
        }
        catch (Exception fault)
        {
            result = AttemptResult.Of(attempt, fault);
        }

        return result with
        {
            Report = _report,
        };
    }

    private async Task<AttemptResult> ExecuteAsync()
    {
        var plan = await PlanAsync();
        if (plan is { Creates: true })
        {
            Note(plan);
            if (await Writer.TryCreateAsync(plan))
            {
                return Conclude(plan);
            }

            plan = await PlanAfterConflictAsync(plan);
        }

        if (plan is null || !await MayCarryOutAsync(plan))
        {
            return new AttemptResult.Withheld(attempt);
        }

        await ClaimAsync(plan);
        Note(plan);
        foreach (var account in plan.Disables.Where(account => !Writer.HasDisabled(account)))
        {
            await Writer.DisableAsync(account, plan);
            await Writer.ConfirmDisabledAsync(account, sightings: []);
        }

        if (plan is { Own: { } own, Desired.Active: true })
        {
            await Writer.UpdateAsync(own, plan);
        }

        return Conclude(plan);
    }

    /// <summary>Null if the plan is withheld before it is complete.</summary>
    private async Task<AccountPlan?> PlanAsync()
    {
        while (true)
        {
            var plan = _planner.Plan(attempt.Changes, _seen);
            switch (_seen.Unanswered)
            {
                case null:
                    return plan;
                case SubjectQuestion question:
                    _seen.Answer(question, await target.Subjects.AnswerAsync(question, attempt.Changes, cancellation));
                    break;
                case AccountQuestion.Search search
                    when IsSearchForMore(search, plan) && plan.Disables is [var linked, ..]:
                    if (!await MayCarryOutAsync(plan))
                    {
                        return null;
                    }

                    await DisableThenSearchAsync(linked, plan, search);
                    break;
                case AccountQuestion.Search { Need: Need.AfterConflict } search:
                    _seen.Answer(search, []);
                    break;
                case AccountQuestion question:
                    _seen.Answer(question, await AskAsync(question));
                    break;
            }
        }
    }

    /// <summary>Whether all that is left to ask is which other accounts a linked leaver has.</summary>
    private static bool IsSearchForMore(AccountQuestion.Search search, AccountPlan plan) =>
        plan is { Own: not null, Correlation.Basis: Basis.Link }
        && search.Key == AccountKey.ExternalId
        && search.Value == plan.Desired.ExternalId;

    // The linked account does not wait for the search, which then also serves to read it back.
    private async Task DisableThenSearchAsync(Account linked, AccountPlan plan, AccountQuestion.Search search)
    {
        Note(plan);
        await Writer.DisableAsync(linked, plan);
        IReadOnlyList<Account> found = [];
        try
        {
            found = await AskAsync(search);
            _seen.Answer(search, found);
        }
        finally
        {
            await Writer.ConfirmDisabledAsync(linked, found);
        }
    }

    // Such an account exists. An earlier request of ours may have made it after all.
    private async Task<AccountPlan?> PlanAfterConflictAsync(AccountPlan refused)
    {
        var byId = new AccountQuestion.Search(AccountKey.ExternalId, refused.Desired.ExternalId, Need.BestEffort);
        var byName = new AccountQuestion.Search(AccountKey.UserName, refused.Desired.UserName, Need.AfterConflict);
        _seen.Answer(byId, await AskAsync(byId));
        _seen.Answer(byName, await target.Connector.FindAsync(byName, attempt.StartedAt, cancellation));

        var plan = await PlanAsync();
        if (plan is { Creates: true })
        {
            const string cause =
                "the target says that such an account exists, and shows none with this id or userName; find it, and run dtr link";
            throw new TargetException(cause) { NeedsPerson = true };
        }

        return plan;
    }

    private Task<IReadOnlyList<Account>> AskAsync(AccountQuestion question)
    {
        var last = attempt.Changes.Last;
        var notBefore = last.State.Active
            ? attempt.StartedAt - OldestListingForJoiner
            : new[] { last.RecordedAt, attempt.StartedAt - OldestListingForLeaver }.Max();
        return target.AskAsync(question, notBefore, cancellation);
    }

    private async Task<bool> MayCarryOutAsync(AccountPlan plan)
    {
        var isAllowed = !plan.ChangesExistingAccount || await target.Restraints.AllowAsync(attempt, plan, cancellation);
        if (!isAllowed)
        {
            _report.Standing = plan.StandingAt(target.Clock.GetUtcNow());
        }

        return isAllowed;
    }

    // Two subjects can come to one account at the same moment, so the database decides whose it is before any write.
    private async Task ClaimAsync(AccountPlan plan)
    {
        if (plan is not { Correlation.Basis: Basis.Match or Basis.FormerId, Own: not null, Link: { } link })
        {
            return;
        }

        var formerOwner = plan.Correlation.Basis == Basis.FormerId ? plan.Desired.FormerSubject : null;
        if (!await target.TryLinkAsync(attempt.Changes, link, formerOwner, cancellation))
        {
            throw new TargetException("the account's link changed while it was being looked at");
        }

        _report.StoredLink = link;
    }

    private void Note(AccountPlan plan)
    {
        _report.Link = plan.Link;
        _report.ManagerAccount = plan.ManagerAccount;

        // What has been done since is newer than what the plan saw.
        if (_report.Deeds.Count == 0)
        {
            _report.Standing = plan.StandingAt(target.Clock.GetUtcNow());
        }
    }

    private AttemptResult Conclude(AccountPlan plan) =>
        plan.Doubt is { } doubt
            ? new AttemptResult.Failed(attempt, new Failure(doubt.Cause) { NeedsPerson = doubt.NeedsPerson })
            : new AttemptResult.Delivered(attempt, target.Clock.GetUtcNow());
}
