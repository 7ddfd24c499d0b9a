using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Operations.Postgres;

[Trait("Needs", "Processes")]
public sealed class ServerLogTests
{
    [Fact]
    public async Task A_node_s_start_and_first_health_checks_leave_no_error_in_the_server_s_log()
    {
        await using var server = await PostgresServer.StartAsync();
        await using var node = await HostedNode.StartAsync(new() { Database = server.Url });

        // The last check to begin is the trial write, which uses up a number although it is rolled back.
        const string HasTried = "SELECT is_called FROM dtr_journal_ordering_seq";
        await Wait.UntilAsync(async () => await server.ExecuteAsync(HasTried) is true);
        await node.SendAsync(Hire());

        Assert.Contains("ready to accept connections", server.Log);
        Assert.DoesNotMatch("WARNING|ERROR|FATAL", server.Log);
        Assert.Equal(1L, await server.ExecuteAsync("SELECT count(*) FROM dtr_journal"));
    }
}
