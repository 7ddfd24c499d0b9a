using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Dtr.Benchmarks.Contenders;
using Dtr.Client.Accounts;
using Dtr.Harness.Faults;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary>
/// A new target catches up, and then sleeping subjects' exits disable their accounts. A proxy before SCIMMY takes the
/// times.
/// </summary>
internal static class ScimDelivery
{
    private const int Accounts = 3000;
    private const int Leavers = 200;

    public static Task RunAsync(Report report) => report.RepeatAsync(() => RunOnceAsync(report, Build.Current));

    public static async Task RunOnceAsync(Report report, Build build)
    {
        using var scratch = new Scratch();
        using var scim = await ScimServer.StartAsync();
        await using var proxy = await FaultyProxy.StartAsync(scim.Url);
        await LoadWithNoTargetAsync(build, scratch["data"]);

        var config = WriteConfig(scratch, proxy.Url);
        await using var product = await Product.StartAsync(build, "--data", scratch["data"], "--config", config);
        var seconds = await Report.SecondsAsync(() => SyncAsync(product));
        report.Add($"{build.Prefix}first sync, 3,000 accounts", Accounts / seconds, "accounts/s");

        await MeasureExitsAsync(report, build, product, proxy);
    }

    private static async Task LoadWithNoTargetAsync(Build build, string folder)
    {
        await using var product = await Product.StartAsync(build, "--data", folder);
        var staff = Enumerable.Range(0, Accounts).Select(index => Workload.Leaver($"{index}", DateTimeOffset.MaxValue));
        await product.LoadAsync(staff);
    }

    private static string WriteConfig(Scratch scratch, string targetUrl)
    {
        var tokenFile = scratch.Write("token", ScimServer.Token);
        var config = $$"""
            dtr.targets.directory {
              type = scim
              url = "{{targetUrl}}"
              token-file = "{{tokenFile}}"
              catch-up = off
            }
            """;
        return scratch.Write("dtr.conf", config);
    }

    private static async Task SyncAsync(Product product)
    {
        await product.Client.SyncAsync("directory", new());
        await Wait.UntilAsync(IsAllDeliveredAsync, seconds: 300);

        async Task<bool> IsAllDeliveredAsync()
        {
            await Task.Delay(Product.PollInterval);
            return await product.Client.GetTargetsAsync() is [{ Backlog: 0 }];
        }
    }

    private static async Task MeasureExitsAsync(Report report, Build build, Product product, FaultyProxy proxy)
    {
        var schedule = new ExitSchedule(DateTimeOffset.UtcNow.AddSeconds(15), Apart: TimeSpan.FromMilliseconds(50));
        var lateness = new ConcurrentBag<double>();
        proxy.Handle = async (request, forward) =>
        {
            var reply = await forward();
            if (DisabledSubject(request, reply) is { } subject)
            {
                lateness.Add(schedule.MillisecondsLate(subject, DateTimeOffset.UtcNow));
            }

            return reply;
        };

        var exits = Enumerable
            .Range(0, Leavers)
            .Select(index => Traffic.Fact($"{index}", "early-exit", Operation.Terminate, schedule.DueAt(index)));
        await product.Client.SubmitAsync(exits);
        await product.AllAsleepAsync();
        await Wait.UntilAsync(() => lateness.Count == Leavers);

        Report.Require(lateness.Min() >= 0, "an account was disabled early");
        report.AddPercentiles($"{build.Prefix}200 exits over 10 s, due to disabled", lateness);
    }

    /// <summary>Whose account the request disabled, or null if it did something else.</summary>
    private static string DisabledSubject(Seen request, Reply reply)
    {
        if (request.Method != "PATCH")
        {
            return null;
        }

        var user = JsonNode.Parse(reply.Body);
        return (bool)user["active"] ? null : (string)user["externalId"];
    }
}
