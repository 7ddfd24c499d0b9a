using Dtr.Harness.Peers;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

/// <summary>Servers that search and list in their own way.</summary>
public class SearchDialectTests : ScenarioTest
{
    private const int MoreThanAPage = DialectServer.PageUsers + 12;

    [Theory]
    [InlineData(Dialect.EmptyFilter)]
    [InlineData(Dialect.RefusedFilter | Dialect.Cursor | Dialect.ThinSearch)]
    [InlineData(Dialect.IgnoredFilter | Dialect.Cursor)]
    [InlineData(Dialect.NoExternalId)]
    public async Task Accounts_are_found_made_and_disabled_however_the_server_searches(Dialect dialect)
    {
        await BeginAsync(dialect: dialect);
        AddAccounts(Subjects(MoreThanAPage, "stranger"));
        var fromBefore = Users.Add("not.her.name", externalId: "E1");

        await DeliverAsync(Joins("E1", "ann"), Leaves("E1"), Joins("E2", "bo"));
        Assert.False(Users.IsEnabled(fromBefore));
        Assert.True(Users.IsEnabled(Users.IdOf("E2")));

        await DeliverAsync(Leaves("E2"));
        Assert.False(Users.IsEnabled(Users.IdOf("E2")));
        Assert.Equal(2, Users.Disabled);
        Assert.Empty((await DryRunAsync()).Drift);
    }

    [Fact]
    public async Task An_account_whose_creation_got_no_reply_is_disabled_though_its_id_is_never_shown()
    {
        await BeginAsync(dialect: Dialect.NoExternalId);
        Server.CreateRepliesToLose = 1;
        await Node.SendAsync(Joins("E1", "ann"));
        await StatusAsync(target => target.Failing == 1);

        await DeliverAsync(Leaves("E1"));

        Assert.False((bool)Assert.Single(Users.All)["active"]);
    }

    [Fact]
    public async Task A_leaver_s_namesake_needs_a_person_if_ids_can_be_neither_seen_nor_searched()
    {
        await BeginAsync(dialect: Dialect.NoExternalId | Dialect.EmptyFilter);
        Users.Add("ann", externalId: "E1");

        await Node.SendAsync(Joins("E1", "ann"), Leaves("E1"));

        await NeedsPersonAsync("E1");
    }

    [Fact]
    public async Task A_filter_that_works_for_emails_earns_no_trust_for_ids()
    {
        await BeginAsync("match-by = email", Dialect.IgnoredIdFilter | Dialect.NoExternalId | Dialect.ThinSearch);
        var own = Users.Add("ann", fields: """ "emails":[{"value":"ann@example.com"}] """);
        AddAccounts(Subjects(20, "stranger"));
        await DeliverAsync(Joins("E1", "ann").With("email", "ann@example.com"));

        await DeliverAsync(Leaves("E1"));

        Assert.False(Users.IsEnabled(own));
        Assert.Equal(1, Users.Disabled);
        Assert.InRange(Server.Requests.Count, 0, 25);
    }

    [Fact]
    public async Task A_leaver_is_matched_by_an_email_that_can_be_neither_searched_nor_listed()
    {
        await BeginAsync("match-by = email", Dialect.IgnoredFilter | Dialect.ThinSearch);
        var account = Users.Add("not.her.name", fields: """ "emails":[{"value":"ann@example.com"}] """);

        await DeliverAsync(Joins("E1", "ann").With("email", "ann@example.com"), Leaves("E1"));

        Assert.False(Users.IsEnabled(account));
    }

    [Fact]
    public async Task A_sync_repairs_a_leaver_past_the_first_page_of_a_listing_by_cursor()
    {
        await BeginAsync(dialect: Dialect.Cursor);
        AddAccounts(Subjects(MoreThanAPage, "stranger"));
        await DeliverAsync(Joins("E1"));
        await DeliverAsync(Leaves("E1"));
        Users.Edit(Users.IdOf("E1"), "active", true);

        var sync = await SyncAsync();

        Assert.Equal(MoreThanAPage + 1, sync.Job.Accounts);
        Assert.Equal(1, Users.Disabled);
    }

    [Theory]
    [InlineData(Dialect.CutOff, "but listed 50")]
    [InlineData(Dialect.SilentlyCutOff, "would disable 12")]
    public async Task A_listing_that_is_cut_off_hides_no_leaver_from_the_guard(Dialect dialect, string cause)
    {
        await BeginWithoutTargetAsync(dialect);
        var leavers = Subjects(12);
        AddAccounts([.. Subjects(DialectServer.PageUsers, "stranger"), .. leavers]);
        await Node.SendAsync([.. leavers.Select(Joins), .. leavers.Select(Leaves)]);

        await StartAsync(Directory());

        await StatusAsync(target => target.CatchUp?.Contains(cause) == true);
        Assert.Empty(Users.Writes);
    }

    [Theory]
    [InlineData(Dialect.CutOff)]
    [InlineData(Dialect.SilentlyCutOff)]
    public async Task A_leaver_beyond_a_listing_that_is_cut_off_is_never_said_to_have_no_account(Dialect dialect)
    {
        await BeginAsync(dialect: dialect | Dialect.EmptyFilter);
        AddAccounts(Subjects(DialectServer.PageUsers, "stranger"));
        var account = Users.Add("ann", externalId: "E1");

        await Node.SendAsync(Joins("E1", "ann"), Leaves("E1"));

        var status = await StatusAsync(target => target.Backlog == 0 || target.Failing == 1);
        Assert.True(status.Failing == 1 || !Users.IsEnabled(account));
    }
}
