using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Harness.Peers;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

/// <summary>What is written, and what the history then says.</summary>
public class WriteDialectTests : ScenarioTest
{
    private const string LongTitle = "Deputy Head of Something That No Form Has Room For";

    [Fact]
    public async Task A_new_email_replaces_a_primary_one_that_has_no_type()
    {
        await BeginAsync();
        var account = Users.Add("ann", "E1", """ "emails":[{"value":"old@example.com","primary":true}] """);

        await DeliverAsync(Joins("E1", "ann").With("email", "new@example.com"));

        Assert.Equal("new@example.com", (string)Assert.Single(Users[account]["emails"].AsArray())["value"]);
    }

    [Theory]
    [InlineData(Dialect.ThinSearch)]
    [InlineData(Dialect.ThinSearch | Dialect.NoExternalId)]
    public async Task A_PUT_keeps_what_a_search_does_not_show(Dialect dialect)
    {
        await BeginAsync("update = put", dialect);
        var account = Users.Add("ann", "E1", """ "nickName":"Annie" """);

        await DeliverAsync(Joins("E1", "ann").With("title", "Clerk"));
        await DeliverAsync(Leaves("E1"));

        var user = Users[account];
        Assert.Equal(
            "E1 Annie Clerk false",
            $"{user["externalId"]} {user["nickName"]} {user["title"]} {user["active"]}"
        );
    }

    [Fact]
    public async Task An_address_that_the_server_lower_cases_has_not_drifted()
    {
        await BeginAsync(dialect: Dialect.LowerCase | Dialect.ThinSearch);
        await DeliverAsync(Joins("E1", "Ann").With("email", "Ann@Example.com"));

        Assert.Empty((await SyncAsync()).Drift);
        Assert.Single(Users.Writes);
    }

    [Theory]
    [InlineData("patch")]
    [InlineData("put")]
    public async Task A_refused_attribute_blocks_no_creation_enabling_or_disabling(string update)
    {
        await BeginAsync($"update = {update}", Dialect.ShortTitle);
        await Node.SendAsync(Joins("E1", "ann").With("title", LongTitle).With("displayName", "Ann"));
        Assert.Contains("title was refused", await NeedsPersonAsync("E1"));
        var account = Users.IdOf("E1");
        Assert.True(Users.IsEnabled(account));
        Assert.Equal("Ann", (string)Users[account]["displayName"]);

        await DeliverAsync(Leaves("E1"));
        Assert.False(Users.IsEnabled(account));

        await Node.SendAsync(Joins("E1", "ann").With("title", LongTitle));
        await NeedsPersonAsync("E1");
        Assert.True(Users.IsEnabled(account));
    }

    [Fact]
    public async Task A_deactivation_that_is_ignored_shows_as_still_enabled_until_someone_does_it()
    {
        await BeginAsync(dialect: Dialect.IgnoredDeactivation);
        await DeliverAsync(Joins("E1"));

        await Node.SendAsync(Leaves("E1"));
        var line = await LineAsync("E1", AccountStanding.NeedsPerson);
        Assert.Equal(AccountState.Disabled, line.Wanted);
        Assert.Equal(AccountState.Enabled, line.LastSeen);

        Users.Edit(line.Account, "active", false);
        await Node.Client.RetryTargetAsync("directory");
        await LineAsync("E1", AccountStanding.Disabled);
        Assert.Equal("created already-so", await ActionsAsync("E1"));
    }

    [Fact]
    public async Task Evidence_says_what_was_done_and_to_which_account()
    {
        await BeginAsync();
        await DeliverAsync(Joins("E1"));
        await DeliverAsync(Moves("E1").With("title", "Clerk"));
        await DeliverAsync(Moves("E1").With("shoeSize", "9"));
        await DeliverAsync(Leaves("E1"));
        await DeliverAsync(Joins("E1"));

        Assert.Equal("created updated already-so disabled enabled", await ActionsAsync("E1"));
        Assert.All(await DeliveriesAsync("E1"), delivery => Assert.Equal(Users.IdOf("E1"), delivery.Account));
    }
}
