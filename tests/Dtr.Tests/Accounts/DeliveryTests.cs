using Dtr.Client.Accounts;
using Dtr.Core.Formats;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

public class PostgresDeliveryTests : DeliveryTests
{
    protected override bool OnPostgres => true;
}

public class SqliteDeliveryTests : DeliveryTests
{
    [Fact]
    public async Task A_node_killed_before_the_reply_makes_no_second_account()
    {
        string[] flags = ["--data", Scratch["data"], "--config", Scratch.Write("dtr.conf", Directory())];
        await using var doomed = await NodeProcess.StartAsync(flags);
        Proxy.Handle = async (request, forward) =>
        {
            var reply = await forward();
            await (request.Method == "POST" ? doomed.KillAsync() : Task.CompletedTask);
            return reply;
        };
        await doomed.DtrAsync("send", Scratch.Write("hire.jsonl", [Hire()]), "--timeout", "5s");
        await doomed.ExitAsync();

        await StartAsync(Directory());
        await DeliverAsync();
        Assert.Equal((1, "confirmed"), (Writes.Count(), await OutcomesAsync("E1")));
    }

    [Fact]
    public async Task Requests_keep_to_the_rate_limit_and_to_Retry_After()
    {
        await StartAsync(Directory("requests-per-minute = 300"));
        Proxy.Handle = (_, forward) =>
            Proxy.Requests.Count == 1 ? Task.FromResult(new Reply(429, RetryAfter: 3)) : forward();
        await Node.SendAsync(Hire("first"));
        await StatusAsync(target => target.Paused is not null);
        await DeliverAsync([.. Enumerable.Range(0, 5).Select(number => Hire($"E{number}"))]);

        // Twelve requests, of which the last may not start before 3 s and eleven turns have passed.
        var times = Proxy.Requests.Select(request => (request.At - Proxy.Requests.First().At).TotalSeconds).ToList();
        Assert.True(times is [_, >= 3, .., >= 5.1] && times.Count == 13, string.Join(' ', times));
    }

    [Fact]
    public async Task A_401_pauses_the_target_visibly_until_the_token_is_mended()
    {
        Scratch.Write("token", "wrong");
        await using var node = await NodeProcess.StartAsync(
            "--data",
            Scratch["data"],
            "--config",
            Scratch.Write("dtr.conf", Directory())
        );
        (await node.DtrAsync("send", Scratch.Write("hire.jsonl", [Hire()]))).Succeeded();
        using var http = new HttpClient();
        await Wait.UntilAsync(async () =>
            System.Text.RegularExpressions.Regex.IsMatch(
                await http.GetStringAsync($"{node.Http}/metrics"),
                "dtr_target_paused{.*directory.*} 1"
            )
        );
        Assert.Contains("paused: it answered 401", (await node.DtrAsync("targets")).Out);
        Assert.DoesNotContain("wrong", node.Log);

        Scratch.Write("token", ScimServer.Token);
        (await node.DtrAsync("targets", "retry", "directory")).Succeeded();
        await Wait.UntilAsync(async () => await IsActiveAsync("E1") == true, seconds: 20);
    }
}

public abstract class DeliveryTests : TargetTest
{
    [Fact]
    public async Task After_an_outage_only_the_newest_state_is_sent_and_deactivations_go_first()
    {
        await StartAsync(Directory("concurrency = 2"));
        await DeliverAsync(Hire("leaver"), Hire("mover"));
        Proxy.Handle = (_, _) => Task.FromResult(new Reply(503, RetryAfter: 600));
        await Node.SendAsync([.. Enumerable.Range(0, 10).Select(number => Hire($"joiner{number}"))]);
        await StatusAsync(target => target.Paused is not null);
        await Node.SendAsync(Fact(Operation.Update, Day(1), "first", "mover").With("department", "Interim"));
        await Node.SendAsync(
            Fact(Operation.Update, Day(2), "second", "mover").With("department", "Final"),
            Exit(Day(1), "leaver")
        );
        await Wait.UntilAsync(async () =>
            await Node.NumberAsync("SELECT count(*) FROM dtr_outbox WHERE claim = 0") == 12
        );

        Proxy.Requests.Clear();
        Proxy.Handle = FaultyProxy.Faithful;
        await Node.Client.RetryTargetAsync("directory");
        await DeliverAsync();
        Assert.Contains(Proxy.Requests.Take(2), request =>
            request.Path.StartsWith("/Users/", StringComparison.Ordinal)
        );
        Assert.DoesNotContain(Writes, write => write.Body.Contains("Interim"));
        Assert.Equal(
            (false, "confirmed superseded confirmed"),
            (await IsActiveAsync("leaver"), await OutcomesAsync("mover"))
        );
    }

    [Fact]
    public async Task A_lost_reply_makes_no_second_account_and_a_request_that_lands_late_does_not_stay_on_top()
    {
        await StartAsync(Directory("timeout = 3s, recheck-after = 5s"));
        Proxy.Handle = async (request, forward) =>
            await forward() is var reply && request.Method == "POST" ? null : reply;
        await DeliverAsync(Hire());
        await DeliverAsync(Exit(Day(1)));
        Assert.Single(Writes, write => write.Method == "POST");

        // The reactivation hangs. It is carried out only when the next exit has been confirmed, just before the second look.
        Func<Task<Reply>> late = null;
        Proxy.Handle = async (request, forward) =>
        {
            if (request.Body.Contains("true") && Interlocked.CompareExchange(ref late, forward, null) is null)
            {
                await Node.SendAsync(Exit(Day(3)) with { FactId = "again", EventId = "again" });
                await Task.Delay(TimeSpan.FromSeconds(10));
                return null;
            }

            var reply = await forward();
            await (
                late is { } hung
                && request.Method == "GET"
                && !Writes.Any(write => write.At > request.At)
                && Proxy.Requests.Reverse().ElementAt(1).Body.Contains("true")
                    ? hung()
                    : Task.CompletedTask
            );
            return reply;
        };
        await Node.SendAsync(Fact(Operation.Rehire, Day(2), "rehire"));
        await Wait.UntilAsync(async () =>
            await OutcomesAsync("E1") == "confirmed confirmed superseded confirmed+repaired"
        );
        Assert.False(await IsActiveAsync("E1"));
    }

    [Fact]
    public async Task Webhooks_get_every_change_in_order_and_signed_with_both_secrets_while_another_target_is_dead()
    {
        string[] secrets =
        [
            "whsec_" + Convert.ToBase64String("a new secret of enough bytes"u8),
            "whsec_" + Convert.ToBase64String("the old secret, as long too"u8),
        ];
        await using var receiver = await FaultyProxy.StartAsync();
        receiver.Handle = (_, forward) =>
            receiver.Requests.Count is 1 or 3
                ? Task.FromResult(new Reply(receiver.Requests.Count == 1 ? 500 : 302))
                : forward();
        await StartAsync("");
        await Node.SendAsync(Hire("earlier"));
        await StartAsync(
            $$"""
            {{Directory().Replace(Proxy.Url, $"http://127.0.0.1:{FreePort.Next()}")}}
            dtr.targets.tickets { type = webhook, url = "{{receiver.Url}}/hook", secret-file = "{{Scratch.Write(
                "secrets",
                string.Join('\n', secrets)
            )}}" }
            """
        );
        foreach (
            var record in new[]
            {
                Hire().With("displayName", "Zoë"),
                Fact(Operation.Update, Day(1), "move").With("department", "Legal"),
                Exit(Day(2)),
            }
        )
        {
            await Node.SendAsync(record);
        }

        await StatusAsync(target => target.Backlog == 0, "tickets");
        await Node.ExecuteAsync("DELETE FROM dtr_changes WHERE subject = 'E1'");
        (await Node.DtrAsync("rebuild")).Succeeded();
        await StatusAsync(target => target.Backlog == 0, "tickets");

        var bodies = receiver.Requests.Select(request => System.Text.Json.Nodes.JsonNode.Parse(request.Body)).ToList();
        Assert.Equal(
            ["activated 1", "activated 1", "updated 2", "updated 2", "deactivated 3"],
            bodies.Select(body => $"{((string)body["type"])["subject.".Length..]} {body["data"]["version"]}")
        );
        Assert.Equal(3, receiver.Requests.DistinctBy(request => request.Headers["webhook-id"]).Count());
        var file = Scratch.Write("requests.json", ContractJson.Of(receiver.Requests));
        foreach (var (secret, passes) in new[] { (secrets[0], "5"), (secrets[1], "5"), ("whsec_b3RoZXI=", "0") })
        {
            Assert.Equal(
                passes,
                (await Shell.RunAsync("node", $"{Shell.Root}/tests/peers/verify-webhooks.mjs", secret, file))
                    .Succeeded()
                    .Out.Trim()
            );
        }

        Assert.Contains(
            "cannot be reached",
            (await StatusAsync(target => target.Paused is not null, "directory")).Paused
        );
    }

    [Fact]
    public async Task A_new_target_catches_up_behind_the_guard_and_a_sync_repairs_drift()
    {
        await StartAsync("");
        var people = Enumerable.Range(0, 24).Select(number => $"E{number:00}").ToList();
        await Node.SendAsync([
            Hire("new"),
            .. people.Select(subject => Hire(subject).With("userName", subject)),
            .. people[..12].Select(subject => Exit(Day(1), subject)),
        ]);
        var ids = await Task.WhenAll(
            people.Select(subject => Scim.AddAsync($"\"userName\":\"{subject}\",\"active\":true"))
        );
        await StartAsync(Directory("match-by = userName"));
        await StatusAsync(target => target.CatchUp?.Contains("--allow-deactivations 12") == true);

        var preview = await Node.DtrAsync("targets", "sync", "directory", "--dry-run", "--json");
        Assert.Equal(
            ["deactivate 12", "link 12", "create 1"],
            preview
                .Json.SkipLast(1)
                .CountBy(line => (string)line["action"])
                .Select(action => $"{action.Key} {action.Value}")
        );
        Assert.Equal((4, 0), (preview.Exit, Writes.Count()));

        (await Node.DtrAsync("targets", "sync", "directory", "--allow-deactivations", "12")).Succeeded();
        await DeliverAsync();
        Assert.Equal(13, (await Scim.UsersAsync()).Count(user => (bool)user["active"]));

        await Scim.SetActiveAsync(ids[0], true);
        Assert.Equal("E00", Assert.Single((await Node.Client.SyncAsync("directory", new())).Drift).Subject);
        await DeliverAsync();
        Assert.Equal(
            (13, "confirmed+repaired"),
            ((await Scim.UsersAsync()).Count(user => (bool)user["active"]), await OutcomesAsync("E00"))
        );
    }
}
