using Dtr.Core.Accounts;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Accounts;

/// <summary>What may pass a new target's wait for its first sync, and what may pass the brake.</summary>
public class RestraintTests : ScenarioTest
{
    [Fact]
    [Trait("Needs", "Processes")]
    public async Task With_catch_up_off_the_first_import_touches_no_account_until_a_sync()
    {
        await BeginAsync("catch-up = off");
        var people = Subjects(16);
        AddAccounts(people);

        await ImportAsync(people, leavers: 12);
        await WithheldAsync(12);
        Assert.Empty(Users.Writes);

        await SyncAsync(allowDeactivations: 12);
        Assert.Equal(12, Users.Disabled);
    }

    [Fact]
    public async Task With_catch_up_off_a_hold_and_the_exit_from_an_account_that_DTR_made_go_through()
    {
        await BeginAsync("catch-up = off");
        AddAccounts(["held", "old"]);
        await Node.SendAsync(Joins("held"), Joins("old"), Joins("new"));
        await StatusAsync(target => target.Backlog == 0);

        await Node.Client.HoldAsync("held", "a lost laptop");
        await Node.SendAsync(Leaves("old"), Leaves("new"));

        await LineAsync("held", AccountStanding.Disabled);
        await LineAsync("new", AccountStanding.Disabled);
        await WithheldAsync(1);
        Assert.Contains("targets sync", (await LineAsync("old", AccountStanding.Waiting)).Cause);
        Assert.True(Users.IsEnabled(Users.IdOf("old")));
    }

    [Fact]
    public async Task The_brake_lets_exits_pass_that_were_scheduled_a_day_ahead()
    {
        Clock.Shift = TimeSpan.FromDays(-2);
        await BeginAsync("brake = on");
        var people = await EmployAsync(14);
        var lastDay = InSeconds(-60);
        await Node.SendAsync([.. people.Select(subject => Exit(lastDay, subject))]);

        await StopNodeAsync();
        Clock.Shift = TimeSpan.Zero;
        await StartAsync(Directory("brake = on"));

        await StatusAsync(target => target is { Backlog: 0, Braked: null } && Users.Disabled == 14);
    }

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task The_brake_lets_an_import_pass()
    {
        await BeginAsync("brake = on");
        var people = Subjects(16);
        AddAccounts(people);

        await ImportAsync(people, leavers: 14);

        await StatusAsync(target => target is { Backlog: 0, Braked: null });
        Assert.Equal(14, Users.Disabled);
    }

    [Fact]
    public async Task Taking_the_brake_out_of_the_settings_releases_what_it_held_back()
    {
        await BeginAsync("brake = on");
        var people = await EmployAsync(12);
        await Node.SendAsync([.. people.Select(Leaves)]);
        await WithheldAsync(2);

        await StartAsync(Directory());

        await DeliverAsync();
        Assert.Equal(12, Users.Disabled);
    }

    [Fact]
    public async Task A_move_takes_no_withheld_exit_past_the_guard()
    {
        await BeginAsync("catch-up = off");
        var people = Subjects(12);
        AddAccounts(people);
        await Node.SendAsync([.. people.Select(Joins), .. people.Select(Leaves)]);
        await WithheldAsync(12);
        await StartAsync(Directory().Replace("targets.directory", "targets.renamed"));
        await StatusAsync(target => target.CatchUpStopped);

        await Features.Targets.MoveAsync("directory", "renamed", default);

        await WithheldAsync(12);
        Assert.Equal(0, Users.Disabled);
    }

    private async Task ImportAsync(string[] people, int leavers)
    {
        var rows = people.Select((subject, index) => $"{subject},2020-01-01,{(index < leavers ? "2021-06-30" : "")}\n");
        var roster = Scratch.Write("roster.csv", $"id,start,end\n{string.Concat(rows)}");
        var flags = "--subject id --start start --end end --end-date last-day --time-zone UTC".Split(' ');
        (await Node.DtrAsync(["import", roster, .. flags])).Succeeded();
    }
}
