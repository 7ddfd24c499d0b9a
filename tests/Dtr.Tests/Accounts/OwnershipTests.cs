using Dtr.Core.Accounts;
using Dtr.Harness.Peers;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

/// <summary>Whose account it is.</summary>
public class OwnershipTests : ScenarioTest
{
    [Fact]
    public async Task A_leaver_s_enabled_namesake_with_a_foreign_id_needs_a_person()
    {
        await BeginAsync();
        var account = Users.Add("ann", externalId: "from-an-older-system");

        await Node.SendAsync(Joins("E1", "ann"), Leaves("E1"));

        await NeedsPersonAsync("E1");
        Assert.Equal("waiting", await OutcomesAsync("E1"));
        Assert.True(Users.IsEnabled(account));
    }

    [Theory]
    [InlineData("on", Dialect.Plain)]
    [InlineData("off", Dialect.Plain)]
    [InlineData("on", Dialect.NoExternalId | Dialect.ThinSearch | Dialect.Cursor)]
    public async Task Staff_who_have_old_leavers_names_are_never_disabled(string catchUp, Dialect dialect)
    {
        await BeginWithoutTargetAsync(dialect);
        var staff = Subjects(10);
        var accounts = staff.Select(subject => Users.Add($"user-{subject}")).ToList();
        await Node.SendAsync([.. staff.SelectMany(LeaverAndNamesake)]);

        await StartAsync(Directory($"{MatchByName}, catch-up = {catchUp}"));
        await (catchUp == "on" ? DeliverAsync() : SyncAsync());

        Assert.All(Users.Writes, user => Assert.True((bool)user["active"]));
        Assert.Equal(accounts, staff.Select(Users.IdOf));

        FactRecord[] LeaverAndNamesake(string subject) =>
            [Joins($"X{subject}", $"user-{subject}"), Leaves($"X{subject}"), Joins(subject, $"user-{subject}")];
    }

    [Theory]
    [InlineData(Dialect.Plain)]
    [InlineData(Dialect.NoExternalId | Dialect.EmptyFilter)]
    public async Task A_newcomer_with_a_leaver_s_name_needs_a_person_and_does_not_get_the_account(Dialect dialect)
    {
        await BeginAsync(MatchByName, dialect);
        var old = Users.Add("jsmith", fields: """ "roles":[{"value":"payroll-admin"}] """);
        await DeliverAsync(Joins("E1", "jsmith"), Leaves("E1"));
        Assert.False(Users.IsEnabled(old));

        await Node.SendAsync(Joins("E2", "jsmith"));

        await NeedsPersonAsync("E2");
        Assert.False(Users.IsEnabled(old));
        Assert.NotEqual("E2", (string)Users[old]["externalId"]);
    }

    [Fact]
    public async Task Someone_who_was_renamed_before_the_link_gets_no_second_account()
    {
        await BeginWithoutTargetAsync();
        Users.Add("ann.old");
        await Node.SendAsync(Joins("E1", "ann.old"));
        await Node.SendAsync(Moves("E1").With("userName", "ann.new"));

        await StartAsync(Directory(MatchByName));

        Assert.Contains("ann.old", await NeedsPersonAsync("E1"));
        Assert.Single(Users.All);
    }

    [Theory]
    [InlineData(Dialect.Plain)]
    [InlineData(Dialect.EmptyFilter | Dialect.Cursor)]
    [InlineData(Dialect.NoExternalId | Dialect.ThinSearch)]
    public async Task An_exit_and_a_sync_disable_every_account_that_carries_the_id(Dialect dialect)
    {
        await BeginAsync(dialect: dialect);
        await DeliverAsync(Joins("E1", "ann"));
        Users.Add("ann.admin", externalId: "E1");

        await DeliverAsync(Leaves("E1"));
        Assert.Equal(2, Users.Disabled);
        Assert.Equal("created disabled disabled", await ActionsAsync("E1"));

        Users.Add("ann.test", externalId: "E1");
        await SyncAsync();
        Assert.Equal(3, Users.Disabled);
    }

    [Fact]
    public async Task An_account_that_an_administrator_disabled_stays_so_until_a_rehire()
    {
        await BeginAsync();
        await DeliverAsync(Joins("E1", "ann").With("title", "Clerk"));
        var account = Users.IdOf("E1");
        Users.Edit(account, "active", false);

        await Node.SendAsync(Moves("E1").With("title", "Senior Clerk"));
        await NeedsPersonAsync("E1");
        Assert.False(Users.IsEnabled(account));

        await DeliverAsync(Leaves("E1"));
        await DeliverAsync(Joins("E1", "ann"));
        Assert.True(Users.IsEnabled(account));
    }

    [Fact]
    public async Task The_end_of_a_pause_in_access_enables_only_an_account_that_DTR_disabled()
    {
        await BeginAsync();
        await DeliverAsync(Joins("locked"), Joins("other"));
        Users.Edit(Users.IdOf("locked"), "active", false);
        await Node.Client.HoldAsync("locked", "an inquiry");
        await Node.Client.HoldAsync("other", "an inquiry");
        await DeliverAsync();

        await Node.Client.ReleaseAsync("locked");
        await Node.Client.ReleaseAsync("other");

        await LineAsync("other", AccountStanding.Enabled);
        Assert.Contains("someone disabled", await NeedsPersonAsync("locked"));
        Assert.False(Users.IsEnabled(Users.IdOf("locked")));
    }

    [Fact]
    public async Task A_newcomer_does_not_get_an_account_that_carries_a_leaver_s_id_unseen()
    {
        await BeginAsync($"{MatchByName}, catch-up = off", Dialect.NoExternalId);
        await Node.SendAsync(Joins("X1", "jsmith"), Leaves("X1"));
        await LineAsync("X1", AccountStanding.None);
        Users.Add("jsmith", externalId: "X1");

        await Node.SendAsync(Joins("E1", "jsmith"));

        Assert.Contains("belongs to \"X1\"", await NeedsPersonAsync("E1"));
    }

    [Fact]
    public async Task A_leaver_s_name_does_not_disable_an_account_that_carries_a_worker_s_id_unseen()
    {
        await BeginWithoutTargetAsync(Dialect.NoExternalId);
        Users.Add("jsmith", externalId: "E1");
        await Node.SendAsync(Joins("A1", "jsmith"), Leaves("A1"), Joins("E1"));
        await StartAsync(Directory($"{MatchByName}, catch-up = off"));

        var sync = await SyncAsync();

        Assert.Empty(sync.Drift);
        Assert.Equal(0, Users.Disabled);
    }

    [Fact]
    public async Task A_decision_that_could_have_no_effect_is_refused_with_the_reason()
    {
        await BeginAsync();
        await DeliverAsync(Joins("E1"), Joins("later") with { EffectiveAt = InSeconds(3600) });
        var mistyped = new LinkOrder("E1", "directory", "tester", Links: false) { Account = "mistyped" };

        Assert.Contains("has no account", await RefusalAsync(Features.Links.DecideAsync(mistyped, default)));
        Assert.Contains("another subject", await RefusalAsync(LinkAsync("E1", from: "E1")));
        Assert.Contains("has not started", await RefusalAsync(LinkAsync("later", from: "E1")));

        static async Task<string> RefusalAsync(Task decision) =>
            (await Assert.ThrowsAsync<DtrException>(() => decision)).Message;
    }

    [Fact]
    public async Task An_earlier_name_counts_though_the_whole_history_came_at_once()
    {
        await BeginAsync(MatchByName);
        Users.Add("ann.old");
        Users.Add("bo.old");

        await Node.SendAsync(Joins("E1", "ann.old"), Moves("E1").With("userName", "ann.new"), Leaves("E1"));
        await Node.SendAsync(Joins("E2", "bo.old"), Moves("E2").With("userName", "bo.new"));

        Assert.Contains("ann.old", await NeedsPersonAsync("E1"));
        Assert.Contains("bo.old", await NeedsPersonAsync("E2"));
        Assert.Empty(Users.Writes);
    }
}
