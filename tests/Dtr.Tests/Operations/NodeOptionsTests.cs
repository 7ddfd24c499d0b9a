using Dtr.Actors;
using Dtr.Harness.Processes;
using Dtr.Storage.Databases;

namespace Dtr.Tests.Operations;

public sealed class NodeOptionsTests
{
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
        Assert.Equal("a@b", settings.Username);
        Assert.Equal("p:w;", settings.Password);
        Assert.Equal(6543, settings.Port);
        Assert.Equal("my db", settings.Database);
        Assert.Equal(Npgsql.SslMode.VerifyFull, settings.SslMode);
        Assert.Equal(9, settings.Timeout);
        Assert.Equal(15, settings.CommandTimeout);
    }
}
