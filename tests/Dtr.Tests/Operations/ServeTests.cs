using System.Net;
using Dtr.Client.Operations;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Operations;

/// <summary><c>dtr serve</c>, as an operator runs it.</summary>
[Trait("Needs", "Processes")]
public sealed class ServeTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly HttpClient _http = new();

    public void Dispose()
    {
        _scratch.Dispose();
        _http.Dispose();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_node_that_is_stopped_prints_only_JSON_even_while_it_starts(bool waitUntilReady)
    {
        await using var node = NodeProcess.Launch(["--data", _scratch.Folder]);
        if (waitUntilReady)
        {
            await node.ReadyAsync();
        }

        node.Process.StandardInput.Close();
        Assert.Equal(0, await node.ExitAsync());
        var output = await node.Process.StandardOutput.ReadToEndAsync();
        var lines = output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.All(lines, line => Assert.StartsWith("{", line));

        // The log gives an entry a level only if it is worse than information.
        Assert.DoesNotContain("\"@l\"", node.Log);
    }

    [Fact]
    public async Task A_healthy_node_has_metrics_and_a_quiet_log_and_stops_cleanly()
    {
        await using var node = await NodeProcess.StartAsync("--data", _scratch["data"]);
        (await node.DtrAsync("send", _scratch.Write("in.jsonl", [Hire(), Hire()]))).Succeeded();
        await using (var client = node.Connect())
        {
            await client.SubmitAsync([Hire("E2")]);
            await client.SubmitAsync([Exit(InSeconds(2))]);
            await Wait.UntilAsync(() =>
                client.GetChangesAsync().AnyAsync(change => change.Cause == ChangeCause.Timer).AsTask()
            );
        }

        Assert.Equal("live\n", await _http.GetStringAsync($"{node.Http}/health/live"));
        Assert.Equal("ready\n", await _http.GetStringAsync($"{node.Http}/health/ready"));

        var metrics = await _http.GetStringAsync($"{node.Http}/metrics");
        Assert.All(
            [
                "dtr_records_total{.*outcome=\"applied\"} 3",
                "dtr_records_total{.*outcome=\"duplicate\"} 1",
                "dtr_acknowledgement_seconds_count.* 3",
                "dtr_timer_lateness_seconds_count.* 1",
                "dtr_overdue_subjects.* 0",
                "dtr_projector_backlog",
                "dtr_awake_subjects",
            ],
            pattern => Assert.Matches(pattern, metrics)
        );
        Assert.Equal(0, await node.StopAsync());
        Assert.True(node.Log.Split('\n').Length == 2, node.Log);
    }

    [SkippableFact]
    public async Task A_full_disk_means_no_acknowledgement_and_not_ready_until_there_is_room_again()
    {
        Skip.IfNot(await Namespaces.CanCreateAsync("--mount"), "A small disk of its own needs root.");
        var disk = Directory.CreateDirectory(_scratch["disk"]).FullName;
        string[] onSmallDisk =
        [
            "unshare",
            "--mount",
            "sh",
            "-c",
            "mount -t tmpfs -o size=32m none \"$0\" && exec \"$@\"",
            disk,
            .. Shell.Dtr,
        ];
        await using var node = await NodeProcess.Launch(["--data", disk], onSmallDisk).ReadyAsync();
        await using var client = node.Connect();
        await client.SubmitAsync([Hire()]);

        var ballast = $"/proc/{node.Process.Id}/root{disk}/ballast";
        await Assert.ThrowsAsync<IOException>(() => File.WriteAllBytesAsync(ballast, new byte[64 * 1024 * 1024]));
        var sending = client.SubmitAsync([Hire("E2").With("note", "a-private-value")]);
        await Wait.UntilAsync(async () =>
            (await _http.GetAsync($"{node.Http}/health/ready")).StatusCode == HttpStatusCode.ServiceUnavailable
            && node.Log.Contains("Not ready")
        );
        Assert.False(sending.IsCompleted);

        File.Delete(ballast);
        Assert.Equal(1, (await sending).Applied);
        Assert.Empty((await client.AuditAsync(repair: false, null, default)).Differences);
        Assert.DoesNotContain("a-private-value", node.Log);
    }

    [Fact]
    public async Task Serve_refuses_in_one_line()
    {
        await using var running = await HostedNode.StartAsync(new() { DataFolder = _scratch["data"] });
        var free = _scratch["b"];
        var underFile = Path.Combine(_scratch.Write("file", ""), "data");
        var misspelt = _scratch.Write("a.conf", "dtr.pasivate-after = 1s");
        var unclosed = _scratch.Write("b.conf", "dtr { passivate-after = 1s");

        await AssertRefusedAsync("Another node is using", "--data", _scratch["data"]);
        await AssertRefusedAsync("already in use", "--data", free, "--listen", running.Address);
        await AssertRefusedAsync("with --http", "--data", free, "--http", running.Address);
        await AssertRefusedAsync("cannot be written", "--data", underFile);
        await AssertRefusedAsync("dtr.pasivate-after is unknown", "--data", free, "--config", misspelt);
        await AssertRefusedAsync("b.conf line 1: this { is never closed", "--data", free, "--config", unclosed);
    }

    private static async Task AssertRefusedAsync(string message, params string[] flags)
    {
        await using var node = NodeProcess.Launch(flags);
        Assert.Equal(2, await node.ExitAsync());
        Assert.Contains(message, Assert.Single(node.Log.Split('\n')));
    }
}
