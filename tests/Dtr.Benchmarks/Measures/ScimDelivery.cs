using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Dtr.Benchmarks.Contenders;
using Dtr.Client.Accounts;
using Dtr.Harness.Faults;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary>A new target catches up, and then sleeping subjects' exits disable their accounts. A proxy before SCIMMY takes the times.</summary>
internal static class ScimDelivery
{
    private const int Accounts = 3000;
    private const int Leavers = 200;

    public static Task RunAsync(Report report) =>
        report.RepeatAsync(async () =>
        {
            using var scratch = new Scratch();
            using var scim = await ScimServer.StartAsync();
            await using var proxy = await FaultyProxy.StartAsync(scim.Url);
            await using (var before = await Product.StartAsync("--data", scratch["data"]))
            {
                await before.LoadAsync(
                    Enumerable.Range(0, Accounts).Select(index => Workload.Leaver($"{index}", DateTimeOffset.MaxValue))
                );
            }

            var config = scratch.Write(
                "dtr.conf",
                $$"""dtr.targets.directory { type = scim, url = "{{proxy.Url}}", token-file = "{{scratch.Write("token", ScimServer.Token)}}", catch-up = off }"""
            );
            await using var product = await Product.StartAsync("--data", scratch["data"], "--config", config);
            report.Add(
                "first sync, 3,000 accounts",
                Accounts
                    / await Report.SecondsAsync(async () =>
                    {
                        await product.Client.SyncAsync("directory", new());
                        await Wait.UntilAsync(
                            async () =>
                                await Task.Delay(200).ContinueWith(_ => product.Client.GetTargetsAsync()).Unwrap()
                                    is [{ Backlog: 0 }],
                            seconds: 300
                        );
                    }),
                "accounts/s"
            );

            var (first, apart, lateness) = (
                DateTimeOffset.UtcNow.AddSeconds(15),
                TimeSpan.FromMilliseconds(50),
                new ConcurrentBag<double>()
            );
            proxy.Handle = async (request, forward) =>
            {
                var reply = await forward();
                if (request.Method == "PATCH" && JsonNode.Parse(reply.Body) is var user && !(bool)user["active"])
                {
                    lateness.Add(
                        (
                            DateTimeOffset.UtcNow - first - (int.Parse((string)user["externalId"]) * apart)
                        ).TotalMilliseconds
                    );
                }

                return reply;
            };

            await product.Client.SubmitAsync(
                Enumerable
                    .Range(0, Leavers)
                    .Select(index =>
                        Traffic.Fact($"{index}", "early-exit", Operation.Terminate, first + (index * apart))
                    )
            );
            await product.AllAsleepAsync();
            await Wait.UntilAsync(() => lateness.Count == Leavers);
            Report.Require(lateness.Min() >= 0, "an account was disabled early");
            report.AddPercentiles("200 exits over 10 s, due to disabled", lateness);
        });
}
