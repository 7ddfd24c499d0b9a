using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

/// <summary>What an operator sees and decides. These run on both databases.</summary>
public abstract class OperatorScenarios : ScenarioTest
{
    [Fact]
    public async Task The_brake_stops_a_mass_exit_but_no_hold_until_a_sync_allows_the_rest()
    {
        await BeginAsync("brake = on");
        var people = await EmployAsync(20);

        await Node.SendAsync([.. people[..15].Select(Leaves)]);
        await WithheldAsync(5);
        await StatusAsync(target => target is { Backlog: 5, Braked: not null });
        Assert.Equal(10, Users.Disabled);
        var problems = await LinesAsync(new AccountsQuery(OnlyProblems: true));
        Assert.Equal(Enumerable.Repeat("the brake is on", 5), problems.Select(line => line.Cause));

        await Node.Client.HoldAsync(people[^1], "a lost laptop");
        await LineAsync(people[^1], AccountStanding.Disabled);
        Assert.NotEmpty((await Node.Client.SyncAsync("directory", new())).Job.Stops);
        Assert.Equal(11, Users.Disabled);

        await SyncAsync(allowDeactivations: 5);
        await DeliverAsync(Leaves(people[15]));
        Assert.Equal(17, Users.Disabled);
    }

    [Fact]
    public async Task A_second_hold_looks_at_the_account_again()
    {
        await BeginAsync();
        await DeliverAsync(Joins("E1"));
        await Node.Client.HoldAsync("E1", "a lost laptop");
        await LineAsync("E1", AccountStanding.Disabled);
        Users.Edit(Users.IdOf("E1"), "active", true);

        await Node.Client.HoldAsync("E1", "still signing in");

        await LineAsync("E1", AccountStanding.Disabled);
        Assert.Equal(1, Users.Disabled);
    }

    [Fact]
    public async Task Link_and_unlink_settle_whose_account_it_is()
    {
        await BeginAsync();
        var own = Users.Add("ann", externalId: "from-an-older-system");
        var strangers = Users.Add("bo", externalId: "someone-else");
        await Node.SendAsync(Joins("E1", "ann"), Joins("E2", "bo"), Leaves("E2"));
        await NeedsPersonAsync("E1");
        await NeedsPersonAsync("E2");

        await Assert.ThrowsAsync<DtrException>(() => LinkAsync("E1", account: "no-such-account"));
        await LinkAsync("E1", own);
        await UnlinkAsync("E2");
        await DeliverAsync();

        var lines = await LinesAsync(new AccountsQuery());
        Assert.Equal(
            [$"E1 {own} Enabled Enabled", "E2  None None"],
            lines.Select(line => $"{line.Subject} {line.Account} {line.Wanted} {line.Standing}")
        );
        Assert.Empty(await LinesAsync(new AccountsQuery(OnlyProblems: true)));
        Assert.Equal(own, Users.IdOf("E1"));
        Assert.True(Users.IsEnabled(strangers));
        Assert.Equal("linked updated", await ActionsAsync("E1"));
        await Assert.ThrowsAsync<DtrException>(() => LinkAsync("E2", own));
    }

    [Fact]
    public async Task Link_from_gives_a_leaver_s_account_to_a_newcomer_for_good()
    {
        await BeginAsync(MatchByName);
        await DeliverAsync(Joins("E1", "ann"));
        await DeliverAsync(Leaves("E1"));
        var account = Users.IdOf("E1");
        await Node.SendAsync(Joins("E2", "ann"));
        await NeedsPersonAsync("E2");

        await LinkAsync("E2", from: "E1");
        await DeliverAsync();

        Assert.Equal(account, Users.IdOf("E2"));
        Assert.True(Users.IsEnabled(account));
        await LineAsync("E1", AccountStanding.None);
        Assert.Empty((await SyncAsync()).Drift);
    }

    [Fact]
    public async Task A_renamed_target_keeps_its_backlog_in_view_until_it_is_moved()
    {
        await BeginAsync();
        await DeliverAsync(Joins("E1"), Joins("E2"));
        var account = Users.IdOf("E1");
        Server.IsDown = true;
        await Node.SendAsync(Leaves("E1"));
        await StatusAsync(target => target.Failing == 1);

        await StartAsync(Directory("catch-up = off").Replace("targets.directory", "targets.renamed"));
        Server.IsDown = false;
        await StatusAsync(target => target is { Backlog: 1, Orphaned: not null }, "directory");

        var targets = await Features.Targets.MoveAsync("directory", "renamed", default);
        Assert.Equal("renamed", Assert.Single(targets).Name);
        await DeliverAsync();
        Assert.False(Users.IsEnabled(account));
        await LineAsync("E2", AccountStanding.Enabled);
    }

    [Fact]
    public async Task A_renamed_target_s_catch_up_overrules_no_administrator_and_no_operator()
    {
        await BeginAsync();
        await DeliverAsync(Joins("locked"), Joins("leaver"));
        await DeliverAsync(Leaves("leaver"));
        await UnlinkAsync("leaver");
        await DeliverAsync();
        Users.Edit(Users.IdOf("leaver"), "active", true);
        Users.Edit(Users.IdOf("locked"), "active", false);

        await StartAsync(Directory().Replace("targets.directory", "targets.renamed"));

        await StatusAsync(target => target is { CatchUp: null, Backlog: 1, NeedsPerson: 1 });
        Assert.False(Users.IsEnabled(Users.IdOf("locked")));
        Assert.True(Users.IsEnabled(Users.IdOf("leaver")));
    }

    [Fact]
    public async Task A_removed_webhook_keeps_its_backlog_in_view_until_it_is_moved_or_dropped()
    {
        await BeginWithoutTargetAsync();
        await using var receiver = await FaultyProxy.StartAsync();
        Server.IsDown = true;
        await StartAsync($"{Webhook("old", Server.Url)}\n{Webhook("retired", Server.Url)}");
        await Node.SendAsync(Joins("E1"));
        await Node.SendAsync(Leaves("E1"));

        await StartAsync(Webhook("new", receiver.Url));
        await StatusAsync(target => target is { Backlog: 2, Orphaned: not null }, "old");
        await Assert.ThrowsAsync<DtrException>(() => Features.Targets.DropAsync("new", default));
        await Features.Targets.MoveAsync("old", "new", default);
        var targets = await Features.Targets.DropAsync("retired", default);

        Assert.Equal("new", Assert.Single(targets).Name);
        await DeliverAsync();
        Assert.Equal(2, receiver.Requests.Count);

        string Webhook(string name, string url)
        {
            var secret = Scratch.Write("secret", "whsec_c2VjcmV0");
            return $$"""dtr.targets.{{name}} { type = webhook, url = "{{url}}", secret-file = "{{secret}}" }""";
        }
    }

    [Fact]
    public async Task A_backlog_of_accounts_cannot_be_moved_to_a_webhook()
    {
        await BeginAsync();
        await DeliverAsync(Joins("E1"));
        var secret = Scratch.Write("secret", "whsec_c2VjcmV0");
        await StartAsync(
            $$"""dtr.targets.hook { type = webhook, url = "{{Server.Url}}", secret-file = "{{secret}}" }"""
        );

        var refusal = await Assert.ThrowsAsync<DtrException>(() =>
            Features.Targets.MoveAsync("directory", "hook", default)
        );

        Assert.Contains("has accounts", refusal.Message);
        await StatusAsync(target => target.Orphaned is not null, "directory");
    }

    [Fact]
    public async Task A_scheduled_sync_only_disables_leavers_and_an_operator_s_repairs_the_rest()
    {
        await BeginAsync("sync-every = 1s");
        await DeliverAsync(Joins("leaver"), Joins("edited").With("title", "Clerk"), Joins("locked"));
        await DeliverAsync(Leaves("leaver"));
        Users.Edit(Users.IdOf("edited"), "title", "King");
        Users.Edit(Users.IdOf("locked"), "active", false);
        Users.Edit(Users.IdOf("leaver"), "active", true);

        await NeedsPersonAsync("locked");
        await StatusAsync(target => target.Drifted == 1 && !Users.IsEnabled(Users.IdOf("leaver")));
        Assert.Contains("title", (await LineAsync("edited", AccountStanding.Enabled)).Cause);
        Assert.False(Users.IsEnabled(Users.IdOf("locked")));

        await SyncAsync();
        Assert.True(Users.IsEnabled(Users.IdOf("locked")));
        Assert.Equal("Clerk", (string)Users[Users.IdOf("edited")]["title"]);
        Assert.Equal("created disabled disabled", await ActionsAsync("leaver"));
    }
}
