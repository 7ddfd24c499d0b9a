using System.Text.Json.Nodes;
using Dtr.Harness.Peers;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Tests.Accounts;

[Trait("Needs", "Processes")]
public sealed class AccountCommandTests : TargetTest
{
    [Fact]
    public async Task A_hold_is_called_confirmed_only_once_the_account_is_disabled()
    {
        await StartAsync(Directory());
        await DeliverAsync(Hire("E1"), Hire("E2"));

        var confirmed = await Node.DtrAsync("hold", "E1", "--reason", "lost laptop", "--wait", "--json");
        Assert.Equal(0, confirmed.Exit);
        Assert.False(await IsActiveAsync("E1"));
        var account = JsonNode.Parse(confirmed.Out)["accounts"][0];
        Assert.Equal("disabled", (string)account["standing"]);
        Assert.Contains("\"cause\":null", confirmed.Out);

        Proxy.Handle = (_, _) => Task.FromResult(new Reply(500));
        var unconfirmed = await Node.DtrAsync("hold", "E2", "--reason", "lost laptop", "--wait", "--timeout", "2s");
        Assert.Equal(1, unconfirmed.Exit);
        Assert.Contains("no access, but still enabled in directory since", unconfirmed.Out);
        Assert.Contains("directory has not confirmed", unconfirmed.Error);
    }

    [Fact]
    public async Task A_renamed_target_fails_the_check_until_it_is_moved()
    {
        await StartAsync(Directory());
        await StartAsync(Directory().Replace("targets.directory", "targets.people"));

        var orphaned = await Node.DtrAsync("targets", "--check");
        Assert.Equal(1, orphaned.Exit);
        Assert.Contains("directory is orphaned", orphaned.Out);

        // A released client knows nothing of orphans.
        var released = await Node.Client.AskAsync(new Wire.Request { Targets = new() }, default);
        Assert.True(released.Targets.Targets.Single(target => target.Name == "directory").HasPaused);

        Assert.Equal(0, (await Node.DtrAsync("targets", "move", "directory", "people")).Exit);
        Assert.Equal(0, (await Node.DtrAsync("targets", "--check")).Exit);
    }
}
