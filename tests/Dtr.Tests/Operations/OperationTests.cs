using System.Net;
using Dtr.Client.Operations;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Operations;

public sealed class OperationTests : IDisposable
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
        using var scratch = new Scratch();
        await using var node = NodeProcess.Launch(["--data", scratch.Folder]);
        await (waitUntilReady ? node.ReadyAsync() : Task.CompletedTask);
        node.Process.StandardInput.Close();
        Assert.Equal(0, await node.ExitAsync());
        Assert.All(
            (await node.Process.StandardOutput.ReadToEndAsync()).Split('\n', StringSplitOptions.RemoveEmptyEntries),
            line => Assert.StartsWith("{", line)
        );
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

        Assert.Equal(
            ("live\n", "ready\n"),
            (
                await _http.GetStringAsync($"{node.Http}/health/live"),
                await _http.GetStringAsync($"{node.Http}/health/ready")
            )
        );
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
        Skip.IfNot(
            Environment.IsPrivilegedProcess
                && OperatingSystem.IsLinux()
                && (await Shell.RunAsync("unshare", "--mount", "true")).Exit == 0,
            "A small disk of its own needs root."
        );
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
        await Assert.ThrowsAsync<IOException>(() => File.WriteAllBytesAsync(ballast, new byte[64 << 20]));
        var sending = client.SubmitAsync([Hire("E2").With("note", "a-private-value")]);
        await Wait.UntilAsync(async () =>
            (await _http.GetAsync($"{node.Http}/health/ready")).StatusCode == HttpStatusCode.ServiceUnavailable
            && node.Log.Contains("Not ready")
        );
        Assert.False(sending.IsCompleted);

        File.Delete(ballast);
        Assert.Equal(1, (await sending).Applied);
        Assert.Empty((await client.AuditAsync(false, null, default)).Differences);
        Assert.DoesNotContain("a-private-value", node.Log);
    }
}
