using Dtr.Harness.Peers;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

public class ManagerTests : ScenarioTest
{
    private const string Managers = "attributes.manager = \"enterprise:manager\"";

    [Fact]
    public async Task A_manager_is_an_account_s_id_whichever_is_made_first()
    {
        await BeginAsync(Managers, Dialect.StrictManager);
        await DeliverAsync(Joins("early").With("manager", "boss"));
        await DeliverAsync(Joins("boss"));
        await DeliverAsync(Joins("late").With("manager", "boss"));

        Assert.Equal(Users.IdOf("boss"), ManagerOf("early"));
        Assert.Equal(Users.IdOf("boss"), ManagerOf("late"));
        Assert.Empty(Server.Refusals);

        await DeliverAsync(Moves("late").With("manager", "unknown"));
        Assert.Null(ManagerOf("late"));
    }

    [Theory]
    [InlineData(Dialect.Plain)]
    [InlineData(Dialect.NoExternalId | Dialect.ThinSearch)]
    [InlineData(Dialect.EmptyFilter)]
    public async Task Managers_in_a_cycle_and_one_s_own_manager_come_to_rest(Dialect dialect)
    {
        await BeginAsync(Managers, dialect | Dialect.StrictManager);
        var managers = new Dictionary<string, string>
        {
            ["A"] = "B",
            ["B"] = "C",
            ["C"] = "A",
            ["chief"] = "chief",
        };

        await DeliverAsync([.. managers.Select(pair => Joins(pair.Key).With("manager", pair.Value))]);

        Assert.All(managers, pair => Assert.Equal(Users.IdOf(pair.Value), ManagerOf(pair.Key)));
        Assert.Empty((await DryRunAsync()).Drift);
    }

    [Fact]
    public async Task A_report_whose_change_is_withheld_comes_to_rest()
    {
        await BeginAsync($"{Managers}, catch-up = off");
        AddAccounts(["boss", "report"]);
        await Node.SendAsync(Joins("boss"), Joins("report"));
        await StatusAsync(target => target.Backlog == 0);

        await Node.SendAsync(Moves("report").With("manager", "boss"));

        await WithheldAsync(1);
        Assert.Empty(Users.Writes);
    }

    private string ManagerOf(string subject) =>
        (string)Users[Users.IdOf(subject)][DialectUsers.Enterprise]?["manager"]?["value"];
}
