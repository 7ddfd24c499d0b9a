using Dtr.Core.Accounts;
using Dtr.Provisioning.Accounts;

namespace Dtr.Tests.Accounts;

/// <summary>Subjects, links and a target's accounts in memory. It carries out the planner's plans as they stand.</summary>
internal sealed class PlannerWorld(AccountPolicy policy)
{
    private readonly Dictionary<string, List<Change>> _changes = [];

    public Dictionary<string, Account> Accounts { get; } = [];

    public Dictionary<string, AccountLink> Links { get; } = [];

    /// <summary>Each subject's newest plan.</summary>
    public Dictionary<string, AccountPlan> Plans { get; } = [];

    public IEnumerable<string> Subjects => _changes.Keys;

    public static AccountPolicy PolicyOf(bool matchesByName) =>
        new(
            [new AccountField("userName", "userName", FieldKind.UserName)],
            ExternalIdAttribute: null,
            matchesByName ? "userName" : null
        );

    public void Announce(string subject, Status status, string userName)
    {
        _changes.TryAdd(subject, []);
        var change = new Change
        {
            Subject = subject,
            Version = _changes[subject].Count + 1,
            Type = ChangeType.Updated,
            Cause = ChangeCause.Arrival,
            RecordedAt = default,
            State = new State(status, held: false, AttributeSet.Of(("userName", userName))),
        };
        _changes[subject].Add(change);
    }

    /// <summary>Returns its id, or null if the name is taken.</summary>
    public string TryAdd(string userName, string externalId, bool active)
    {
        if (Accounts.Values.Any(account => account.UserName == userName))
        {
            return null;
        }

        var id = $"account-{Accounts.Count}";
        Accounts[id] = Named(new Account(id, externalId, active, [], []), userName);
        return id;
    }

    public SubjectChanges Read(string subject) =>
        new([.. _changes[subject]]) { Link = Links.GetValueOrDefault(subject) };

    public AccountPlan Plan(string subject)
    {
        var seen = new Sightings();
        while (true)
        {
            var plan = new AccountPlanner(policy, overrulesOthers: false).Plan(Read(subject), seen);
            switch (seen.Unanswered)
            {
                case null:
                    return plan;
                case AccountQuestion question:
                    seen.Answer(question, [.. Accounts.Values.Where(account => Fits(account, question))]);
                    break;
                case SubjectQuestion question:
                    seen.Answer(question, [.. Subjects.Select(Read).Where(other => Fits(other, question))]);
                    break;
            }
        }
    }

    public void CarryOut(AccountPlan plan)
    {
        var subject = plan.Desired.Subject;
        Plans[subject] = plan;
        var link = plan.Creates
            ? new AccountLink(TryAdd(plan.Desired.UserName, subject, active: true), LinkOrigin.Created)
            : plan.Link;
        Links.Remove(subject);
        if (link is not null)
        {
            Links[subject] = link;
        }

        foreach (var account in plan.Disables)
        {
            Accounts[account.Id] = account with { Active = false };
        }

        if (plan is { Own: { } own, Desired.Active: true })
        {
            var canRename = Accounts.Values.All(account => account.UserName != plan.Desired.UserName);
            var renamed = canRename ? Named(own, plan.Desired.UserName) : own;
            Accounts[own.Id] = renamed with
            {
                ExternalId = plan.Edits.ExternalId ?? own.ExternalId,
                Active = own.Active || plan.Enables,
            };
        }
    }

    private static bool Fits(Account account, AccountQuestion question) =>
        question switch
        {
            AccountQuestion.ById byId => account.Id == byId.Id,
            AccountQuestion.Whole whole => account.Id == whole.Id,
            AccountQuestion.Search search => account.Has(search.Key, search.Value),
            _ => throw new ArgumentException("An unknown question."),
        };

    private static bool Fits(SubjectChanges subject, SubjectQuestion question) =>
        question switch
        {
            SubjectQuestion.Named named => subject.Subject == named.Subject,
            SubjectQuestion.WithFacts asked => subject.Subject == asked.Subject,
            SubjectQuestion.LinkedTo linked => subject.Link?.Account == linked.Account,
            SubjectQuestion.With with => subject.ValuesEverOf(with.Attribute).Contains(with.Value),
            _ => throw new ArgumentException("An unknown question."),
        };

    private Account Named(Account account, string userName) =>
        account with
        {
            UserName = userName,
            Values = [userName],
            MatchValues = policy.MatchByAttribute is null ? [] : [userName],
        };
}
