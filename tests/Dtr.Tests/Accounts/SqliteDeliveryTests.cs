using System.Text.RegularExpressions;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Accounts;

/// <summary>The tests that run on both databases, and those that one database is enough for.</summary>
[Trait("Needs", "Processes")]
public class SqliteDeliveryTests : DeliveryTests
{
    [Fact]
    public async Task A_node_killed_before_the_reply_makes_no_second_account()
    {
        await using var doomed = await StartProcessAsync();
        Proxy.Handle = async (request, forward) =>
        {
            var reply = await forward();
            if (request.Method == "POST")
            {
                await doomed.KillAsync();
            }

            return reply;
        };
        await doomed.DtrAsync("send", Scratch.Write("hire.jsonl", [Hire()]), "--timeout", "5s");
        await doomed.ExitAsync();

        await StartAsync(Directory());
        await DeliverAsync();
        Assert.Single(Writes);
        Assert.Equal("confirmed", await OutcomesAsync("E1"));
    }

    [Fact]
    public async Task Requests_keep_to_the_rate_limit_and_to_Retry_After()
    {
        await StartAsync(Directory("requests-per-minute = 300"));
        AnswerFirstRequestWith(new Reply(429, RetryAfter: 3));
        await Node.SendAsync(Hire("first"));
        await StatusAsync(target => target.Paused is not null);
        await DeliverAsync(Hires(5));

        // Fourteen requests follow the 429, of which the last may not start before 3 s and thirteen turns have passed.
        var start = Proxy.Requests.First().At;
        var seconds = Proxy.Requests.Select(request => (request.At - start).TotalSeconds).ToList();
        Assert.Equal(15, seconds.Count);
        Assert.True(seconds[1] >= 3, string.Join(' ', seconds));
        Assert.True(seconds[^1] >= 5.5, string.Join(' ', seconds));
    }

    [Fact]
    public async Task A_401_pauses_the_target_visibly_until_the_token_is_mended()
    {
        Scratch.Write("token", "wrong");
        await using var node = await StartProcessAsync();
        (await node.DtrAsync("send", Scratch.Write("hire.jsonl", [Hire()]))).Succeeded();

        using var http = new HttpClient();
        await Wait.UntilAsync(async () =>
        {
            var metrics = await http.GetStringAsync($"{node.Http}/metrics");
            return Regex.IsMatch(metrics, "dtr_target_paused{.*directory.*} 1");
        });
        Assert.Contains("paused: it answered 401", (await node.DtrAsync("targets")).Out);
        Assert.DoesNotContain("wrong", node.Log);

        Scratch.Write("token", ScimServer.Token);
        (await node.DtrAsync("targets", "retry", "directory")).Succeeded();
        await Wait.UntilAsync(async () => await IsActiveAsync("E1") == true, seconds: 20);
    }

    private Task<NodeProcess> StartProcessAsync() =>
        NodeProcess.StartAsync("--data", Scratch["data"], "--config", Scratch.Write("dtr.conf", Directory()));
}
