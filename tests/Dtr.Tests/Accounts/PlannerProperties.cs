using CsCheck;
using Dtr.Core.Accounts;
using Dtr.Provisioning.Accounts;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

/// <summary>
/// A few people share fewer names, and some had accounts before DTR came. The test knows whose each account really is,
/// and the planner does not.
/// </summary>
public class PlannerProperties
{
    private const int People = 5;

    private static readonly Gen<string> Names = Gen.OneOfConst("ann", "bo", "cy", "di");

    private static readonly Gen<Person> Persons = Gen.Select(
        Names,
        Names,
        Gen.Int[0, 3],
        Gen.Bool,
        Gen.Enum<OldAccount>(),
        Gen.Int[0, 3],
        (name, earlier, renamed, hasAccess, account, enabled) =>
            new Person(renamed == 0 ? earlier : name, name, hasAccess, account, IsEnabled: enabled > 0)
    );

    private static readonly Gen<int[]> Orders = Gen.Shuffle(Enumerable.Range(0, People).ToArray());

    private static readonly Gen<Company> Companies = Gen.Select(
        Persons.Array[People],
        Gen.Bool,
        Orders,
        (people, matches, order) => new Company(people, matches, [.. order])
    );

    private enum OldAccount
    {
        None,
        Unmarked,
        UnmarkedUnderEarlierName,
        WithOwnId,
        WithForeignId,
    }

    [Fact]
    public void In_any_order_nobody_with_access_is_locked_out_and_no_leaver_is_overlooked() =>
        Companies.Holds(
            company =>
            {
                var (world, owners) = Build(company);
                DeliverAll(world, company, owners);
                AssertSettled(world, company, owners);
            },
            count: 5000
        );

    [Fact]
    public void Then_people_leave_and_return_and_the_same_holds()
    {
        var turns = Gen.Select(Companies, Gen.Int[0, People - 1].Array[1, 6], (company, who) =>
            new Turnover(company, who)
        );
        turns.Holds(
            turnover =>
            {
                var company = turnover.Company with { People = [.. turnover.Company.People] };
                var (world, owners) = Build(company);
                DeliverAll(world, company, owners);
                foreach (var index in turnover.Who)
                {
                    var person = company.People[index] = company.People[index] with
                    {
                        HasAccess = !company.People[index].HasAccess,
                    };
                    world.Announce(IdOf(index), person.HasAccess ? Status.Active : Status.Terminated, person.Name);
                    Deliver(world, IdOf(index), owners: []);
                }

                // Whatever is in doubt is tried again.
                foreach (
                    var subject in world.Subjects.Where(subject => world.Plans[subject].Doubt is not null).ToList()
                )
                {
                    Deliver(world, subject, owners: []);
                }

                AssertLinksHold(world);
            },
            count: 2000
        );
    }

    [Fact]
    public void The_dry_run_equals_the_real_run() =>
        Companies.Holds(
            company =>
            {
                var (world, owners) = Build(company);
                var before = world.Accounts.ToDictionary();
                var plans = world.Subjects.Select(world.Plan).ToList();

                DeliverAll(world, company, owners);

                var disabled = before.Values.Where(account => account.Active && !world.Accounts[account.Id].Active);
                var enabled = before.Values.Where(account => !account.Active && world.Accounts[account.Id].Active);
                Assert.Equal(IdsOf(plans.SelectMany(plan => plan.Disables)), IdsOf(disabled));
                Assert.Equal(IdsOf(plans.Where(plan => plan.Enables).Select(plan => plan.Own)), IdsOf(enabled));

                // A name that one subject gives up, or takes, in the same run is free or taken only from then on.
                if (company.People.All(person => person.EarlierName == person.Name))
                {
                    var report = new DriftReport(PlannerWorld.PolicyOf(company.MatchesByName), seenAt: default);
                    plans.ForEach(report.Add);
                    Assert.Equal(
                        report.Drift.Count(drift => drift.Action == DriftAction.Create),
                        world.Accounts.Count - before.Count
                    );
                    Assert.Equal(
                        report.Drift.Count(drift => drift.Action == DriftAction.NeedsPerson),
                        world.Plans.Values.Count(plan => plan.Doubt is not null)
                    );
                }
            },
            count: 5000
        );

    private static string IdOf(int index) => $"E{index}";

    private static string[] IdsOf(IEnumerable<Account> accounts) =>
        [.. accounts.Select(account => account.Id).Distinct().Order()];

    private static Built Build(Company company)
    {
        var world = new PlannerWorld(PlannerWorld.PolicyOf(company.MatchesByName));
        var owners = new Dictionary<string, string>();
        foreach (var (index, person) in company.People.Index())
        {
            var subject = IdOf(index);
            world.Announce(subject, Status.Active, person.EarlierName);
            world.Announce(subject, person.HasAccess ? Status.Active : Status.Terminated, person.Name);

            var name = person.Account == OldAccount.UnmarkedUnderEarlierName ? person.EarlierName : person.Name;
            var externalId = person.Account switch
            {
                OldAccount.WithOwnId => subject,
                OldAccount.WithForeignId => "from-an-older-system",
                _ => null,
            };
            if (person.Account != OldAccount.None && world.TryAdd(name, externalId, person.IsEnabled) is { } id)
            {
                owners[id] = subject;
            }
        }

        return new Built(world, owners);
    }

    private static void DeliverAll(PlannerWorld world, Company company, Dictionary<string, string> owners)
    {
        foreach (var index in company.Order)
        {
            Deliver(world, IdOf(index), owners);
        }
    }

    private static void Deliver(PlannerWorld world, string subject, Dictionary<string, string> owners)
    {
        var plan = world.Plan(subject);
        foreach (var account in plan.Disables)
        {
            var linked = world.Links.Where(link => link.Value.Account == account.Id).Select(link => link.Key);
            var holders = linked.Append(owners.GetValueOrDefault(account.Id)).OfType<string>();
            Assert.DoesNotContain(holders, holder => world.Read(holder).Last.State.Active);
        }

        // A disabled account that was a leaver's is never handed to someone else.
        if (plan is { Enables: true } && owners.TryGetValue(plan.Own.Id, out var owner))
        {
            Assert.Equal(owner, subject);
        }

        world.CarryOut(plan);
        Assert.Distinct(world.Links.Values.Select(link => link.Account));
    }

    private static void AssertSettled(PlannerWorld world, Company company, Dictionary<string, string> owners)
    {
        AssertLinksHold(world);

        // A leaver's account that is still enabled is before a person, or has gone to a namesake with access.
        foreach (
            var (id, owner) in owners.Where(pair =>
                world.Accounts[pair.Key].Active && !world.Read(pair.Value).Last.State.Active
            )
        )
        {
            var isInDoubt =
                world.Plans.Values.Any(plan => plan.Doubt?.Account?.Id == id) || world.Plans[owner].Doubt is not null;
            var isTakenOver = company.MatchesByName && world.Links.Any(link => link.Value.Account == id);
            Assert.True(isInDoubt || isTakenOver, $"{id} of {owner} is enabled, and settled as fine");
        }
    }

    private static void AssertLinksHold(PlannerWorld world)
    {
        foreach (var subject in world.Subjects.Where(subject => world.Plans[subject].Doubt is null))
        {
            var account = world.Links.TryGetValue(subject, out var link) ? world.Accounts[link.Account] : null;
            Assert.Equal(world.Read(subject).Last.State.Active, account?.Active ?? false);
        }
    }

    private sealed record Person(string EarlierName, string Name, bool HasAccess, OldAccount Account, bool IsEnabled);

    private sealed record Company(Person[] People, bool MatchesByName, int[] Order)
    {
        public override string ToString() =>
            $"{string.Join('\n', People.AsEnumerable())}\nmatches: {MatchesByName}, order: {string.Join(' ', Order)}";
    }

    private sealed record Turnover(Company Company, int[] Who);

    /// <param name="Owners">By account, whose it really is.</param>
    private sealed record Built(PlannerWorld World, Dictionary<string, string> Owners);
}
