using Dtr.Core.Accounts;
using Dtr.Provisioning.Accounts;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Makes a plan's writes, access first, and reports each once it has been seen to take effect. A value that the target
/// refuses holds up nothing else.
/// </summary>
internal sealed class AccountWriter(AccountTarget target, AccountReport report, CancellationToken cancellation)
{
    private readonly IAccountConnector _connector = target.Connector;

    public bool HasDisabled(Account account) =>
        report.Deeds.Exists(deed => deed.Action == AccountAction.Disabled && deed.Account == account.Id);

    public Task DisableAsync(Account account, AccountPlan plan) =>
        WriteAsync(account, AccountEdits.None, active: false, plan);

    /// <summary>Some servers accept a deactivation and ignore it. Some delete the account, which ends access too.</summary>
    /// <param name="sightings">Any that were made after the deactivation.</param>
    public async Task ConfirmDisabledAsync(Account account, IReadOnlyList<Account> sightings)
    {
        const string ignored =
            "the deactivation was accepted, but the account is still active; disable it by hand, or try update = put";

        var now = sightings.FirstOrDefault(seen => seen.Id == account.Id && !seen.Active)
            ?? await _connector.GetAsync(account.Id, cancellation);
        if (now is { Active: true })
        {
            report.Standing = report.Standing is { } standing
                ? standing with
                {
                    Account = account.Id,
                    State = AccountState.Enabled,
                }
                : null;
            throw new TargetException(ignored) { NeedsPerson = true };
        }

        Report(AccountAction.Disabled, account.Id, now?.State ?? AccountState.None);
    }

    /// <summary>False if the target says that such an account exists.</summary>
    public async Task<bool> TryCreateAsync(AccountPlan plan)
    {
        var (created, omitted) = await CreateAsync(plan);
        if (created is null)
        {
            return false;
        }

        report.Link = new AccountLink(created.Id, LinkOrigin.Created);
        report.Standing = report.Standing is { } standing ? standing with { Account = created.Id } : null;
        Report(AccountAction.Created, created.Id, created.State);
        NoteExternalId(plan.Edits);
        if (!created.Active)
        {
            await WriteAsync(created, AccountEdits.None, active: true, plan);
            await ConfirmEnabledAsync(created);
        }

        await WriteEachAsync(created, new AccountEdits(ExternalId: null, omitted), plan);
        return true;
    }

    public async Task UpdateAsync(Account account, AccountPlan plan)
    {
        if (!plan.Enables && plan.Edits.IsEmpty)
        {
            return;
        }

        try
        {
            await WriteAsync(account, plan.Edits, plan.Enables ? true : null, plan);
        }
        catch (TargetException fault)
            when (!plan.Edits.IsEmpty && (fault.IsRefusal || plan.Enables) && fault.RetryAfter is null)
        {
            await EnableAloneAsync(account, plan, fault);
            await WriteEachAsync(account, plan.Edits, plan);
            return;
        }

        NoteExternalId(plan.Edits);
        if (plan.Enables)
        {
            await ConfirmEnabledAsync(account);
        }
        else
        {
            Report(AccountAction.Updated, account.Id, account.State);
        }
    }

    // Some servers answer a value that they cannot take with a 500.
    private async Task EnableAloneAsync(Account account, AccountPlan plan, TargetException fault)
    {
        if (plan.Enables)
        {
            await WriteAsync(account, AccountEdits.None, active: true, plan);
            await ConfirmEnabledAsync(account);
        }

        if (!fault.IsRefusal)
        {
            throw fault;
        }
    }

    // First with everything, then with nothing but the name, and then, for a server that requires some field, without
    // each one in turn.
    private async Task<Creation> CreateAsync(AccountPlan plan)
    {
        var fields = plan.Edits.Fields;
        List<FieldEdit> optional =
        [
            .. fields.Where(field => _connector.Policy.Fields[field.Index].Kind != FieldKind.UserName),
        ];
        List<List<FieldEdit>> omissions =
        [
            [],
            optional,
            .. optional.Select(field => new List<FieldEdit> { field }),
        ];
        TargetException? firstRefusal = null;
        foreach (var omitted in omissions.Take(optional.Count < 2 ? optional.Count + 1 : omissions.Count))
        {
            try
            {
                var edits = plan.Edits with { Fields = [.. fields.Except(omitted)] };
                return new Creation(await _connector.CreateAsync(plan.Desired.UserName, edits, cancellation), omitted);
            }
            catch (TargetException refusal) when (refusal.IsRefusal)
            {
                firstRefusal ??= refusal;
            }
        }

        throw firstRefusal ?? new TargetException("the account could not be created");
    }

    private async Task WriteEachAsync(Account account, AccountEdits edits, AccountPlan plan)
    {
        var refusals = new List<string>();
        foreach (var edit in edits.Split())
        {
            var fresh = await _connector.GetAsync(account.Id, cancellation)
                ?? throw new TargetException("the account has just been deleted");
            try
            {
                await WriteAsync(fresh, edit, active: null, plan);
                NoteExternalId(edit);
                Report(AccountAction.Updated, account.Id, fresh.State);
            }
            catch (TargetException refusal) when (refusal.IsRefusal)
            {
                refusals.Add($"{edit.Describe(_connector.Policy)} was refused: {refusal.Message}");
            }
        }

        if (refusals.Count > 0)
        {
            throw new TargetException(string.Join("; ", refusals)) { NeedsPerson = true };
        }
    }

    private async Task ConfirmEnabledAsync(Account account)
    {
        if (await _connector.GetAsync(account.Id, cancellation) is not { Active: true })
        {
            const string ignored =
                "the activation was accepted, but the account is not active; enable it by hand, or try update = put";
            throw new TargetException(ignored) { NeedsPerson = true };
        }

        Report(AccountAction.Enabled, account.Id, AccountState.Enabled);
    }

    private Task WriteAsync(Account account, AccountEdits edits, bool? active, AccountPlan plan) =>
        _connector.UpdateAsync(account, new AccountWrite(edits, active, plan.Desired.ExternalId), cancellation);

    // Once the account carries the subject's id, an ordinary link will do, and notices if that id is changed.
    private void NoteExternalId(AccountEdits written)
    {
        if (written.ExternalId is null || report.Standing is not { } standing)
        {
            return;
        }

        report.Standing = standing with { ExternalId = written.ExternalId };
        if (report.Link is { Origin: LinkOrigin.Decided } link)
        {
            report.Link = link with { Origin = LinkOrigin.Found };
        }
    }

    private void Report(AccountAction action, string account, AccountState state)
    {
        var now = target.Clock.GetUtcNow();

        // Fields that go with something else that was done to the account are no deed of their own.
        if (action != AccountAction.Updated || !report.Deeds.Exists(deed => deed.Account == account))
        {
            report.Deeds.Add(new Deed(action, account, now));
        }

        if (report.Standing is { } standing && standing.Account == account)
        {
            report.Standing = standing with { State = state, CheckedAt = now };
        }
    }

    /// <param name="Account">Null if the target says that such an account exists.</param>
    /// <param name="Omitted">The fields that it was made without.</param>
    private sealed record Creation(Account? Account, List<FieldEdit> Omitted);
}
