using System.Text.Json.Nodes;
using Dtr.Client.Accounts;
using Dtr.Core.Formats;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

/// <summary>The outbox and the dispatcher. These run on both databases.</summary>
public abstract class DeliveryTests : TargetTest
{
    [Fact]
    public async Task After_an_outage_only_the_newest_state_is_sent_and_deactivations_go_first()
    {
        await StartAsync(Directory("concurrency = 2"));
        await DeliverAsync(Hire("leaver"), Hire("mover"));

        Proxy.Handle = (_, _) => Task.FromResult(new Reply(503, RetryAfter: 600));
        await Node.SendAsync(Hires(10, prefix: "joiner"));
        await StatusAsync(target => target.Paused is not null);
        await Node.SendAsync(Fact(Operation.Update, Day(1), "first", "mover").With("department", "Interim"));
        await Node.SendAsync(
            Fact(Operation.Update, Day(2), "second", "mover").With("department", "Final"),
            Exit(Day(1), "leaver")
        );
        const string countUnclaimed = "SELECT count(*) FROM dtr_outbox WHERE claim = 0";
        await Wait.UntilAsync(async () => await Node.NumberAsync(countUnclaimed) == 12);

        Proxy.Requests.Clear();
        Proxy.Handle = FaultyProxy.Faithful;
        await Node.Client.RetryTargetAsync("directory");
        await DeliverAsync();

        // A joiner's first request is a search, so one for an account by its id is not a joiner's.
        var firstPaths = Proxy.Requests.Take(2).Select(request => request.Path);
        Assert.Contains(firstPaths, path => path.StartsWith("/Users/", StringComparison.Ordinal));
        Assert.DoesNotContain(Writes, write => write.Body.Contains("Interim"));
        Assert.False(await IsActiveAsync("leaver"));
        Assert.Equal("confirmed superseded confirmed", await OutcomesAsync("mover"));
    }

    [Fact]
    public async Task A_lost_reply_makes_no_second_account_and_a_request_that_lands_late_does_not_stay_on_top()
    {
        await StartAsync(Directory("timeout = 3s, recheck-after = 5s"));
        Proxy.Handle = async (request, forward) =>
        {
            var reply = await forward();
            return request.Method == "POST" ? null : reply;
        };
        await DeliverAsync(Hire());
        await DeliverAsync(Exit(Day(1)));
        Assert.Single(Writes, write => write.Method == "POST");

        // The reactivation hangs. It is carried out only when the next exit has been confirmed, just before the
        // second look.
        Func<Task<Reply>> forwardReactivation = null;
        Proxy.Handle = async (request, forward) =>
        {
            if (IsReactivation(request) && TryHold(forward))
            {
                await Node.SendAsync(Exit(Day(3)) with { FactId = "again", EventId = "again" });
                await Task.Delay(TimeSpan.FromSeconds(10));
                return null;
            }

            var reply = await forward();
            if (forwardReactivation is not null && IsFirstLookAfterReactivation(request))
            {
                await forwardReactivation();
            }

            return reply;
        };
        await Node.SendAsync(Fact(Operation.Rehire, Day(2), "rehire"));

        const string repaired = "confirmed confirmed superseded confirmed+repaired";
        await Wait.UntilAsync(async () => await OutcomesAsync("E1") == repaired);
        Assert.False(await IsActiveAsync("E1"));

        static bool IsReactivation(Seen request) => request.Body.Contains("true");

        bool TryHold(Func<Task<Reply>> forward) =>
            Interlocked.CompareExchange(ref forwardReactivation, forward, null) is null;

        bool IsFirstLookAfterReactivation(Seen request) =>
            request.Method == "GET"
            && !Writes.Any(write => write.At > request.At)
            && IsReactivation(Proxy.Requests.ElementAt(^2));
    }

    [Fact]
    public async Task Webhooks_get_every_change_in_order_and_signed_with_both_secrets_while_another_target_is_dead()
    {
        var newSecret = "whsec_" + Convert.ToBase64String("a new secret of enough bytes"u8);
        var oldSecret = "whsec_" + Convert.ToBase64String("the old secret, as long too"u8);
        var secretFile = Scratch.Write("secrets", $"{newSecret}\n{oldSecret}");
        await using var receiver = await FaultyProxy.StartAsync();
        receiver.Handle = (_, forward) =>
            receiver.Requests.Count switch
            {
                1 => Task.FromResult(new Reply(500)),
                3 => Task.FromResult(new Reply(302)),
                _ => forward(),
            };
        await StartAsync("");
        await Node.SendAsync(Hire("earlier"));

        var deadDirectory = Directory().Replace(Proxy.Url, $"http://127.0.0.1:{FreePort.Next()}");
        await StartAsync(
            $$"""
            {{deadDirectory}}
            dtr.targets.tickets { type = webhook, url = "{{receiver.Url}}/hook", secret-file = "{{secretFile}}" }
            """
        );
        await Node.SendAsync(Hire().With("displayName", "Zoë"));
        await Node.SendAsync(Fact(Operation.Update, Day(1), "move").With("department", "Legal"));
        await Node.SendAsync(Exit(Day(2)));
        await StatusAsync(target => target.Backlog == 0, "tickets");

        // A rebuilt feed repeats the changes, and none may be posted again.
        await Node.ExecuteAsync("DELETE FROM dtr_changes WHERE subject = 'E1'");
        (await Node.DtrAsync("rebuild")).Succeeded();
        await StatusAsync(target => target.Backlog == 0, "tickets");

        var bodies = receiver.Requests.Select(request => JsonNode.Parse(request.Body));
        Assert.Equal(
            [
                "subject.activated 1",
                "subject.activated 1",
                "subject.updated 2",
                "subject.updated 2",
                "subject.deactivated 3",
            ],
            bodies.Select(body => $"{body["type"]} {body["data"]["version"]}")
        );
        Assert.Equal(3, receiver.Requests.DistinctBy(request => request.Headers["webhook-id"]).Count());

        var requestFile = Scratch.Write("requests.json", ContractJson.Of(receiver.Requests));
        Assert.Equal("5", await CountVerifiedAsync(requestFile, newSecret));
        Assert.Equal("5", await CountVerifiedAsync(requestFile, oldSecret));
        Assert.Equal("0", await CountVerifiedAsync(requestFile, "whsec_b3RoZXI="));

        var directory = await StatusAsync(target => target.Paused is not null, "directory");
        Assert.Contains("cannot be reached", directory.Paused);
    }

    [Fact]
    public async Task A_new_target_catches_up_behind_the_guard_and_a_sync_repairs_drift()
    {
        await StartAsync("");
        var people = Enumerable.Range(0, 24).Select(number => $"E{number:00}").ToList();
        var hires = people.Select(subject => Hire(subject).With("userName", subject));
        var exits = people[..12].Select(subject => Exit(Day(1), subject));
        await Node.SendAsync([Hire("new"), .. hires, .. exits]);
        var ids = await Task.WhenAll(
            people.Select(subject => Scim.AddAsync($"\"userName\":\"{subject}\",\"active\":true"))
        );

        await StartAsync(Directory("match-by = userName"));
        await StatusAsync(target => target.CatchUp?.Contains("--allow-deactivations 12") == true);

        var preview = await Node.DtrAsync("targets", "sync", "directory", "--dry-run", "--json");
        var actions = preview.Json.SkipLast(1).CountBy(line => (string)line["action"]);
        Assert.Equal(["deactivate 12", "link 12", "create 1"], actions.Select(count => $"{count.Key} {count.Value}"));
        Assert.Equal(4, preview.Exit);
        Assert.Empty(Writes);

        (await Node.DtrAsync("targets", "sync", "directory", "--allow-deactivations", "12")).Succeeded();
        await DeliverAsync();
        Assert.Equal(13, await CountActiveAsync());

        await Scim.SetActiveAsync(ids[0], true);
        var sync = await Node.Client.SyncAsync("directory", new());
        Assert.Equal("E00", Assert.Single(sync.Drift).Subject);
        await DeliverAsync();
        Assert.Equal(13, await CountActiveAsync());
        Assert.Equal("confirmed+repaired", await OutcomesAsync("E00"));
    }

    /// <summary>How many of the requests the Standard Webhooks verifier accepts.</summary>
    private static async Task<string> CountVerifiedAsync(string requestFile, string secret)
    {
        var verifier = $"{Shell.Root}/tests/peers/verify-webhooks.mjs";
        var result = await Shell.RunAsync("node", verifier, secret, requestFile);
        return result.Succeeded().Out.Trim();
    }

    private async Task<int> CountActiveAsync()
    {
        var users = await Scim.UsersAsync();
        return users.Count(user => (bool)user["active"]);
    }
}
