using Dtr.Actors;
using Dtr.Harness.Processes;
using Dtr.Storage.Databases;
using Dtr.Tests.Support;

namespace Dtr.Tests.Operations;

[Collection(Alone.Name)]
public class MembershipTests
{
    [Fact]
    public async Task A_second_cluster_on_one_database_and_a_joiner_with_another_database_are_refused()
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var other = await PostgresServer.NewDatabaseAsync();
        await using var first = await NodeProcess.StartAsync("--database", database.Url);
        await using var rival = NodeProcess.Launch(["--database", database.Url]);
        await using var stray = NodeProcess.Launch(["--database", other.Url, "--join", first.Address]);
        Assert.Equal((2, 2), (await rival.ExitAsync(), await stray.ExitAsync()));
        Assert.Contains($"Another cluster is using this database, with a node at {first.Address}", rival.Log);
        Assert.Contains("uses another database", stray.Log);
        (await first.DtrAsync("status")).Succeeded();
    }

    [Fact]
    public async Task Any_node_takes_records_and_queries_and_a_node_can_advertise_another_address()
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        var (bound, advertised) = (FreePort.Next(), FreePort.Next());
        using var nat = new PortForward(advertised, bound);
        await using var first = await HostedNode.StartAsync(new() { Database = database.Url });
        await using var second = await HostedNode.StartAsync(
            new()
            {
                Database = database.Url,
                Listen = $"127.0.0.1:{bound}",
                Advertise = $"127.0.0.1:{advertised}",
                Join = [first.Address],
            }
        );
        Assert.Equal($"127.0.0.1:{advertised}", second.Address);
        var records = Enumerable.Range(0, 200).Select(i => Hire($"P{i}")).ToArray();
        Assert.Equal(200, (await second.SendAsync(records)).Applied);
        Assert.Equal(200, (await first.SendAsync(records)).Duplicate);
        Assert.All(
            await Task.WhenAll(records.Take(10).Select(record => second.Client.HoldAsync(record.Subject, "why"))),
            result => Assert.True(result.State.Held)
        );
        Assert.Equal(await first.ChangesAsync(), await second.ChangesAsync());
    }

    [Fact]
    public async Task Unsafe_ways_to_start_are_refused_with_the_reason()
    {
        await RefusedAsync("--join needs --database", new() { Join = ["127.0.0.1:1"] });
        await RefusedAsync("--insecure", new() { Listen = "0.0.0.0:4053" });
        await RefusedAsync("--advertise", new() { Listen = "0.0.0.0:4053", Insecure = true });
        await RefusedAsync(
            "cannot be used",
            new() { Database = $"postgres://dtr:s3cret@127.0.0.1:{FreePort.Next()}/dtr" }
        );
        await RefusedAsync("is not postgres://", new() { Database = "Pasword=s3cret" });

        static async Task RefusedAsync(string message, DtrNodeOptions options)
        {
            var refusal = await Assert.ThrowsAsync<DtrException>(() => DtrNode.OpenAsync(options));
            Assert.Contains(message, refusal.Message);
            Assert.DoesNotContain("s3cret", refusal.Message);
        }
    }

    [Fact]
    public void A_URL_s_escapes_and_options_are_kept()
    {
        var settings = PostgresUrl.Parse(
            "postgresql://a%40b:p%3Aw%3B@db.example:6543/my%20db?sslmode=verify-full&connect_timeout=9"
        );
        Assert.Equal(
            ("a@b", "p:w;", 6543, "my db", Npgsql.SslMode.VerifyFull, 9, 15),
            (
                settings.Username,
                settings.Password,
                settings.Port,
                settings.Database,
                settings.SslMode,
                settings.Timeout,
                settings.CommandTimeout
            )
        );
    }
}
