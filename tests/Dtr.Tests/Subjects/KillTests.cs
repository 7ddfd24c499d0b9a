using System.Text.Json.Nodes;
using Dtr.Client.Operations;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Subjects;

[Trait("Needs", "Processes")]
public sealed class KillTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task After_kill_9_what_fell_due_fires_once_at_start_up_and_what_is_ahead_fires_on_time()
    {
        DateTimeOffset missed;
        DateTimeOffset ahead;
        await using (var node = await NodeProcess.StartAsync("--data", _scratch["data"]))
        {
            await using var client = node.Connect();
            await client.SubmitAsync([Hire("missed"), Hire("ahead")]);
            missed = InSeconds(3);
            ahead = InSeconds(10);
            await client.SubmitAsync([
                Fact(Operation.Suspend, missed.AddSeconds(-0.5), "leave", "missed"),
                Exit(missed, "missed"),
                Exit(ahead, "ahead"),
            ]);
            await node.KillAsync();
        }

        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > missed);
        await using var restarted = await NodeProcess.StartAsync("--data", _scratch["data"]);
        await using var reader = restarted.Connect();
        await Wait.UntilAsync(async () => !await reader.GetUpcomingAsync().AnyAsync());
        var fired = await reader
            .GetChangesAsync()
            .Where(change => change.Version > 1)
            .OrderBy(change => change.DueAt)
            .ToListAsync();
        Assert.Equal(
            [("missed", 2, missed), ("ahead", 2, ahead)],
            fired.Select(change => (change.Subject, change.Version, change.DueAt.Value))
        );
        Assert.All(fired, change => Assert.True(change.RecordedAt >= change.DueAt));
    }

    [Fact]
    public async Task A_send_outlives_a_kill_9_and_each_record_is_stored_once()
    {
        string[] serve = ["--data", _scratch["data"], "--listen", $"127.0.0.1:{FreePort.Next()}"];
        await using var node = await NodeProcess.StartAsync(serve);
        await using var client = node.Connect();
        var underWay = new TaskCompletionSource();
        var hires = Enumerable.Range(0, 12_000).Select(i => Hire($"P{i}")).ToList();
        var sending = client.SubmitAsync(client.Name, hires, _ => underWay.TrySetResult(), default);
        await underWay.Task;
        await node.KillAsync();
        await using var restarted = await NodeProcess.StartAsync(serve);
        Assert.Equal(12_000, (await sending).Applied);
        Assert.Equal(12_000, await client.GetChangesAsync().CountAsync());
        Assert.Empty((await client.AuditAsync(repair: false, null, default)).Differences);
    }

    [SkippableFact]
    public async Task Congress_reconciles_the_same_in_any_order_and_through_kill_9()
    {
        var records = PublicData("congress/records.jsonl");
        var reversed = _scratch.Write("reversed.jsonl", string.Join('\n', File.ReadLines(records).Reverse()));
        await using var first = await NodeProcess.StartAsync("--data", _scratch["first"]);
        await using var second = await NodeProcess.StartAsync("--data", _scratch["second"]);
        (await first.DtrAsync("send", records)).Succeeded();
        (await second.DtrAsync("send", reversed)).Succeeded();
        var repeated = await second.DtrAsync("send", reversed, "--json");
        Assert.Equal(13_202, (int)repeated.Succeeded().Json[0]["duplicate"]);

        await first.KillAsync();
        await using var restarted = await NodeProcess.StartAsync("--data", _scratch["first"]);

        foreach (var (date, count) in new[] { ("2022-01-15", 540), ("2023-06-01", 66) })
        {
            var export = (await restarted.DtrAsync("export", "--json", "--at", date)).Succeeded();
            Assert.Equal(export.Out, (await second.DtrAsync("export", "--json", "--at", date)).Out);
            Assert.Equal(export.Out, (await Shell.DtrAsync("reconcile", records, "--json", "--at", date)).Out);

            var active = AttributesOfActive(export.Json);
            var serving = JsonNode.Parse(File.ReadAllText(PublicData($"congress/serving-{date}.json")));
            Assert.Equal(count, active.Count);
            Assert.True(JsonNode.DeepEquals(serving, active));
        }
    }

    private static JsonObject AttributesOfActive(List<JsonNode> states)
    {
        var bySubject = new JsonObject();
        foreach (var state in states.Where(state => (bool)state["active"]))
        {
            bySubject.Add((string)state["subject"], state["attributes"].DeepClone());
        }

        return bySubject;
    }
}
