using System.Collections.Concurrent;
using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Core.Operations;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Xunit.Abstractions;

namespace Dtr.Tests.Operations.Postgres;

[Trait("Needs", "Processes")]
[Collection(Alone.Name)]
public sealed class PromotionTests(ITestOutputHelper output)
{
    private const int SendersPerNode = 4;
    private const int SubjectsOnEachServer = 300;

    // When each acknowledged subject's exit is due.
    private readonly ConcurrentDictionary<string, DateTimeOffset> _acknowledged = new();
    private volatile bool _isSending = true;

    [Fact]
    public async Task Promoting_a_synchronous_standby_under_load_loses_no_record_and_fires_each_exit_once()
    {
        await using var primary = await PostgresServer.StartAsync();
        var database = await TestDatabase.CreateAsync(primary.Url);
        await using var standby = await primary.StartStandbyAsync(synchronous: true);
        var hosts = $"{standby.Host}:{standby.Port},{primary.Host}:{primary.Port}";
        var url = $"postgres://dtr@{hosts}/{database.Name}?target_session_attrs=read-write";
        await using var first = await HostedNode.StartAsync(new() { Database = url });
        await using var second = await HostedNode.StartAsync(new() { Database = url, Join = [first.Address] });
        HostedNode[] nodes = [first, second];

        var sending = Task.WhenAll(nodes.Select(node => KeepSendingAsync(node.Client)));
        await Wait.UntilAsync(() => _acknowledged.Count >= SubjectsOnEachServer);
        await primary.CrashAsync();
        var crashedAt = DateTimeOffset.UtcNow;
        var beforeCrash = _acknowledged.Count;
        var lastDue = _acknowledged.Values.Max();
        await Wait.UntilAsync(() => nodes.All(node => node.Node.Context.Health.DatabaseTrouble is not null));
        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > lastDue);

        await standby.PromoteAsync();
        var promotedAt = DateTimeOffset.UtcNow;
        await Wait.UntilAsync(() => nodes.All(node => node.Node.NotReady is null), seconds: 20);
        output.WriteLine($"Ready {DateTimeOffset.UtcNow - promotedAt} after the promotion.");
        await Wait.UntilAsync(() => _acknowledged.Count >= beforeCrash + SubjectsOnEachServer);
        _isSending = false;
        await sending;

        var exits = await AllExitsAsync(first);
        Assert.Equal(_acknowledged.Keys.Order(), exits.Select(exit => exit.Subject).Order());
        Assert.All(exits, exit => Assert.True(exit.RecordedAt >= _acknowledged[exit.Subject]));
        var dueInOutage = exits.FindAll(exit => exit.DueAt > crashedAt && exit.DueAt <= lastDue);
        Assert.NotEmpty(dueInOutage);
        var lastFiredAt = dueInOutage.Max(exit => exit.RecordedAt);
        output.WriteLine($"{dueInOutage.Count} of {exits.Count} exits fell due meanwhile.");
        output.WriteLine($"The last fired {lastFiredAt - promotedAt} after the promotion.");
        Assert.True(lastFiredAt - promotedAt < TimeSpan.FromSeconds(30));

        await AssertEachRecordIsStoredOnceAsync(second);
        var audit = await second.VerifyAsync();
        Assert.Empty(audit.Differences);
        foreach (var node in nodes)
        {
            var status = await node.Client.GetStatusAsync(default);
            Assert.DoesNotContain(status.Problems, problem => problem.Kind == ProblemKind.DatabaseWentBack);
        }
    }

    private Task KeepSendingAsync(DtrClient client) =>
        Task.WhenAll(Enumerable.Range(0, SendersPerNode).Select(_ => SendLeaversAsync(client)));

    private async Task SendLeaversAsync(DtrClient client)
    {
        while (_isSending)
        {
            var subject = Guid.NewGuid().ToString("N");
            var due = InSeconds(2);
            var receipt = await client.SubmitAsync([Hire(subject), Exit(due, subject)]);
            Assert.Equal(2, receipt.Applied);
            _acknowledged[subject] = due;
        }
    }

    private async Task<List<Change>> AllExitsAsync(HostedNode node)
    {
        List<Change> exits = [];
        await Wait.UntilAsync(async () =>
        {
            var changes = await node.ChangesAsync();
            exits = changes.FindAll(change => change.Type == ChangeType.Deactivated);
            return exits.Count >= _acknowledged.Count;
        });
        return exits;
    }

    private async Task AssertEachRecordIsStoredOnceAsync(HostedNode node)
    {
        foreach (var subject in _acknowledged.Keys)
        {
            var history = await node.Client.GetHistoryAsync(subject);
            Assert.Equal(2, history.Count);
        }
    }
}
