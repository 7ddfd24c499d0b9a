using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Harness.Peers;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

public class FormerIdTests : ScenarioTest
{
    private const string FormerId = "former-id = formerId";

    [Theory]
    [InlineData(Dialect.Plain)]
    [InlineData(Dialect.NoExternalId)]
    public async Task An_account_passes_on_without_a_flap_when_one_subject_starts_as_the_other_ends(Dialect dialect)
    {
        var account = await BeginWithContractorAsync(dialect);
        var conversion = InSeconds(1);

        await Node.SendAsync(Exit(conversion, "C1"), Returns("E1") with { EffectiveAt = conversion });

        Assert.Equal(account, (await LineAsync("E1", AccountStanding.Enabled)).Account);
        await LineAsync("C1", AccountStanding.None);
        Assert.All(Users.Writes, user => Assert.True((bool)user["active"]));
        Assert.Equal("E1", (string)Assert.Single(Users.All)["externalId"]);
        Assert.Empty((await DryRunAsync()).Drift);
    }

    [Fact]
    public async Task Someone_who_returns_later_gets_the_disabled_account_and_keeps_it()
    {
        var account = await BeginWithContractorAsync();
        await DeliverAsync(Leaves("C1"));

        await DeliverAsync(Returns("E1"));
        await SyncAsync();

        Assert.Equal(account, Users.IdOf("E1"));
        Assert.True(Users.IsEnabled(account));
    }

    [Fact]
    public async Task A_person_decides_if_the_earlier_subject_is_held()
    {
        var account = await BeginWithContractorAsync();
        await Node.Client.HoldAsync("C1", "an inquiry");
        await DeliverAsync(Leaves("C1"));

        await Node.SendAsync(Returns("E1"));

        Assert.Contains("is on hold", await NeedsPersonAsync("E1"));
        Assert.False(Users.IsEnabled(account));
    }

    [Fact]
    public async Task A_person_decides_if_the_earlier_subject_keeps_access()
    {
        var account = await BeginWithContractorAsync();

        await Node.SendAsync(Returns("E1"));

        Assert.Contains("has not left", await NeedsPersonAsync("E1"));
        Assert.Equal(account, Users.IdOf("C1"));
    }

    [Fact]
    public async Task A_person_decides_if_two_subjects_name_the_earlier_one()
    {
        var account = await BeginWithContractorAsync();
        await DeliverAsync(Leaves("C1"));
        var start = InSeconds(0.5);

        await Node.SendAsync(Returns("E1") with { EffectiveAt = start }, Returns("E2") with { EffectiveAt = start });

        Assert.Contains("also named by", await NeedsPersonAsync("E1"));
        Assert.Contains("also named by", await NeedsPersonAsync("E2"));
        Assert.False(Users.IsEnabled(account));
    }

    [Theory]
    [InlineData("ann")]
    [InlineData("ann.contractor")]
    public async Task An_account_that_only_has_the_earlier_subject_s_name_passes_on_without_a_flap(string name)
    {
        await BeginWithoutTargetAsync();
        var account = Users.Add(name);
        await Node.SendAsync(Joins("C1", name), Leaves("C1"), Returns("E1"));
        await StartAsync(Directory($"{FormerId}, {MatchByName}, catch-up = off"));

        var sync = await Node.Client.SyncAsync("directory", new());

        Assert.Equal(["E1 Link"], sync.Drift.Select(drift => $"{drift.Subject} {drift.Action}"));
        Assert.Equal(account, (await LineAsync("E1", AccountStanding.Enabled)).Account);
        Assert.All(Users.Writes, user => Assert.True((bool)user["active"]));
    }

    private FactRecord Returns(string subject) => Joins(subject, "ann").With("formerId", "C1");

    private async Task<string> BeginWithContractorAsync(Dialect dialect = Dialect.Plain)
    {
        await BeginAsync(FormerId, dialect);
        await DeliverAsync(Joins("C1", "ann"));
        return Users.IdOf("C1");
    }
}
