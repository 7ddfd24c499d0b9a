using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

/// <summary>Tokens, limits and pauses.</summary>
public class LimitDialectTests : ScenarioTest
{
    [Fact]
    public async Task A_token_is_renewed_by_its_life_and_after_a_403()
    {
        await BeginWithoutTargetAsync(Dialect.ExpiringToken);
        Server.TokenSeconds = 1;
        await StartWithOAuthAsync();
        await DeliverAsync(Joins("E1"));
        await Wait.UntilAsync(() => !Server.HasLiveToken);
        Server.Refusals.Clear();

        Server.TokenSeconds = 3600;
        await DeliverAsync(Leaves("E1"));
        Assert.Empty(Server.Refusals);

        Server.EndTokens();
        await DeliverAsync(Joins("E1"));
        Assert.Equal([403], Server.Refusals);
    }

    [Fact]
    public async Task A_rate_limit_that_comes_as_403_is_waited_out_and_needs_nobody()
    {
        await BeginAsync(dialect: Dialect.RateLimit403);

        await Node.SendAsync([.. Subjects(8).Select(Joins)]);

        var status = await StatusAsync(target => target.Backlog == 0 || target.NeedsPerson > 0);
        Assert.Equal(0, status.NeedsPerson);
        Assert.Equal(8, Users.All.Count);
    }

    [Fact]
    public async Task One_busy_account_pauses_nobody_else()
    {
        await BeginAsync(dialect: Dialect.BusyAccount);
        var others = await EmployAsync(5);
        await DeliverAsync(Joins("B1", "busy"));
        await Node.SendAsync(Leaves("B1"));
        await StatusAsync(target => target.Failing == 1);

        await Node.SendAsync([.. others.Select(Leaves)]);

        await StatusAsync(target => target is { Backlog: 1, Paused: null });
        Assert.Equal(5, Users.Disabled);
    }

    [Theory]
    [InlineData(Dialect.ThinSearch)]
    [InlineData(Dialect.NoExternalId)]
    public async Task One_busy_account_holds_up_no_catch_up(Dialect dialect)
    {
        await BeginWithoutTargetAsync(dialect | Dialect.BusyAccount);
        Users.Add("busy", externalId: "B1");
        var leavers = Users.Add("ann", externalId: "E1");
        await Node.SendAsync(Joins("B1", "busy").With("title", "Clerk"), Joins("E1", "ann"), Leaves("E1"));

        await StartAsync(Directory());

        await StatusAsync(target => target is { CatchUp: null, Backlog: 1, Failing: 1 });
        Assert.False(Users.IsEnabled(leavers));
        Assert.Contains("could not be read", Assert.Single((await DryRunAsync()).Drift).Detail);
    }

    [Fact]
    public async Task A_write_that_waits_out_a_rate_limit_gets_a_new_token()
    {
        await BeginWithoutTargetAsync(Dialect.ExpiringToken | Dialect.RateLimit403);
        Server.TokenSeconds = 1;
        await StartWithOAuthAsync();

        await DeliverAsync([.. Subjects(8).Select(Joins)]);

        Assert.Equal(8, Users.All.Count);
    }

    private Task StartWithOAuthAsync()
    {
        var secret = Scratch["token"];
        return StartAsync(
            $$"""
            dtr.targets.directory { type = scim, url = "{{Server.Url}}"
              oauth { token-url = "{{Server.Url}}/oauth/token", client-id = dtr, client-secret-file = "{{secret}}" }
            }
            """
        );
    }
}
