using System.Diagnostics;
using Dtr.Client.Operations;
using Dtr.Core.Operations;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Storage.Databases;
using Dtr.Tests.Support;
using Xunit.Abstractions;

namespace Dtr.Tests.Operations.Postgres;

[Trait("Needs", "Processes")]
[Collection(Alone.Name)]
public sealed class ReadOnlyTests(OwnServer own, ITestOutputHelper output) : IClassFixture<OwnServer>
{
    private const string Cause = "the server is a standby, or is read-only";
    private static readonly TimeSpan LongestRecovery = TimeSpan.FromSeconds(8);

    private readonly PostgresServer _primary = own.Server;

    [Fact]
    public async Task A_node_is_not_ready_while_its_address_leads_to_a_standby_and_writes_soon_after_it_leads_back()
    {
        var database = await own.NewDatabaseAsync();
        await using var standby = await _primary.StartStandbyAsync();
        await using var proxy = new DatabaseProxy(_primary.Url);
        await using var node = await HostedNode.StartAsync(new() { Database = proxy.UrlOf(database.Url) });
        await node.SendAsync(Hire("leaver"));

        proxy.LeadTo(standby.Url);
        proxy.Cut();
        await AssertNotReadyAsync(node);
        var sending = node.SendAsync(Exit(Day(1), "leaver"));

        // Nothing is cut now, so a connection to the standby would stay usable for reads.
        proxy.LeadTo(_primary.Url);
        await AssertRecoversAsync(node, sending);
    }

    [Fact]
    public async Task A_node_is_not_ready_while_its_primary_is_read_only_and_writes_soon_after_that_ends()
    {
        var database = await own.NewDatabaseAsync();
        await using var node = await HostedNode.StartAsync(new() { Database = database.Url });
        await node.SendAsync(Hire("leaver"));

        Task<Receipt> sending;
        await _primary.SetAsync("default_transaction_read_only", "on");
        try
        {
            sending = node.SendAsync(Exit(Day(1), "leaver"));
            await AssertNotReadyAsync(node);
            Assert.False(sending.IsCompleted);
        }
        finally
        {
            await _primary.SetAsync("default_transaction_read_only", "off");
        }

        await AssertRecoversAsync(node, sending);
    }

    [Fact]
    public async Task With_no_primary_among_the_hosts_the_error_gives_each_one_s_cause()
    {
        await using var standby = await _primary.StartStandbyAsync();
        var closed = $"127.0.0.1:{FreePort.Next()}";
        var url = $"postgres://dtr:s3cret@{closed},{standby.Host}:{standby.Port}/postgres";

        var refusal = await Assert.ThrowsAsync<DtrException>(() => PostgresDatabase.OpenAsync(url, default));

        Assert.Contains($"{closed}: Connection refused", refusal.Message);
        Assert.Contains($"{standby.Port}: {Cause}", refusal.Message);
        Assert.DoesNotContain("s3cret", refusal.ToString());
    }

    [Fact]
    public async Task A_query_that_gives_up_waiting_for_a_connection_does_not_turn_the_journal_to_another_host()
    {
        var addresses = $"{_primary.Host}:{_primary.Port},127.0.0.1:{FreePort.Next()}";
        var settings = PostgresUrl.Parse($"postgres://dtr@{addresses}/postgres?maximum_pool_size=1");
        await using var hosts = new PostgresHosts(settings);
        await using var busy = await hosts.OpenAsync(PoolKind.General, default);

        using var impatient = new CancellationTokenSource();
        var waiting = hosts.OpenAsync(PoolKind.General, impatient.Token).AsTask();
        await impatient.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);

        await using var journal = hosts.CreateConnection(PoolKind.Reserved);
        await journal.OpenAsync();
        Assert.Equal(_primary.Port, journal.Port);
    }

    private static async Task AssertNotReadyAsync(HostedNode node)
    {
        await Wait.UntilAsync(() => node.Node.NotReady?.Contains(Cause) == true, seconds: 10);
        var status = await node.Client.GetStatusAsync(default);
        Assert.False(status.Ready);
        var problem = Assert.Single(status.Problems, each => each.Kind == ProblemKind.DatabaseUnavailable);
        Assert.Contains(Cause, problem.Message);
    }

    private async Task AssertRecoversAsync(HostedNode node, Task<Receipt> sending)
    {
        var waited = Stopwatch.StartNew();
        await Wait.UntilAsync(() => node.Node.NotReady is null);
        output.WriteLine($"Ready after {waited.Elapsed}.");
        var receipt = await sending;
        var change = await node.ChangeAsync("leaver", 2);
        output.WriteLine($"In the feed after {waited.Elapsed}.");

        Assert.InRange(waited.Elapsed, TimeSpan.Zero, LongestRecovery);
        Assert.Equal(1, receipt.Applied);
        Assert.Equal(ChangeType.Deactivated, change.Type);
    }
}
