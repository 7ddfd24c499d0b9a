using Dtr.Client.Accounts;
using Dtr.Harness.Peers;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

/// <summary>Delivery to a second real server, whose SCIM is @better-auth/scim's.</summary>
[Trait("Needs", "Processes")]
public class BetterAuthTests : TargetTest
{
    protected override string Peer => ScimServer.BetterAuth;

    protected override int PatienceSeconds => 15;

    [Theory]
    [InlineData("patch")]
    [InlineData("put")]
    public async Task Accounts_are_made_matched_changed_disabled_enabled_and_repaired(string update)
    {
        var matched = await Scim.AddAsync(""" "userName":"bo","emails":[{"value":"bo@example.com"}] """);
        await StartAsync(
            Directory($"update = {update}, match-by = email, attributes.manager = \"enterprise:manager\"")
        );
        await DeliverAsync(
            Hire().With("email", "Ada@Example.com").With("givenName", "Ada").With("manager", "E2"),
            Hire("E2").With("userName", "bo").With("email", "bo@example.com")
        );
        await DeliverAsync(
            Fact(Operation.Update, Day(1), "move").With("email", "ava@example.com").With("title", "Clerk")
        );

        var user = await Scim.UserAsync("E1");
        Assert.Equal("Clerk ava@example.com", $"{user["title"]} {Assert.Single(user["emails"].AsArray())["value"]}");
        Assert.Equal(matched, (string)user[Enterprise]["manager"]["value"]);

        await DeliverAsync(Exit(Day(2)), Exit(Day(2), "E2"));
        Assert.False(await IsActiveAsync("E1"));
        await DeliverAsync(Exit(Day(2)).Cancelled());
        Assert.True(await IsActiveAsync("E1"));

        await Scim.SetActiveAsync(matched, true);
        Assert.Equal("E2", Assert.Single((await Node.Client.SyncAsync("directory", new())).Drift).Subject);
        await DeliverAsync();
        Assert.False(await IsActiveAsync("E2"));
    }

    [Fact]
    public async Task A_lost_reply_makes_no_second_account_and_a_missing_email_needs_a_person()
    {
        await StartAsync(Directory());
        Proxy.Handle = async (request, forward) =>
        {
            var reply = await forward();
            return reply.Status == 201 ? null : reply;
        };

        await Node.SendAsync(Hire().With("email", "ada@example.com"), Hire("E2"));

        var status = await StatusAsync(target => target is { Backlog: 1, NeedsPerson: 1 });
        Assert.Equal("E2", Assert.Single(status.Failures).Subject);
        Assert.Single(await Scim.UsersAsync());
    }
}
