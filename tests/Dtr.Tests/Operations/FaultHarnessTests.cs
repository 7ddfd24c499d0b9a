using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Xunit.Abstractions;

namespace Dtr.Tests.Operations;

[Collection(Alone.Name)]
public class FaultHarnessTests(ITestOutputHelper output)
{
    [Fact]
    public Task A_short_round_of_faults_loses_nothing() =>
        RunAsync("kill-oldest", "freeze", "rolling-restart", "database-crash", "slow-commit");

    [SkippableFact]
    public async Task A_partition_loses_nothing()
    {
        Skip.IfNot(
            Environment.IsPrivilegedProcess
                && OperatingSystem.IsLinux()
                && (await Shell.RunAsync("unshare", "--net", "true")).Exit == 0,
            "Network namespaces need root."
        );
        Assert.Contains("was downed", await RunAsync("partition"));
    }

    private async Task<string> RunAsync(params string[] faults)
    {
        var harness = Path.Combine(
            Shell.Root,
            "artifacts/bin/Dtr.Harness",
            new DirectoryInfo(AppContext.BaseDirectory).Name,
            "Dtr.Harness.dll"
        );
        var round = await Shell.RunAsync([
            "dotnet",
            harness,
            "--records",
            $"{faults.Length * 1000}",
            "--faults",
            $"{faults.Length}",
            .. faults.SelectMany(fault => new[] { "--only", fault }),
        ]);
        output.WriteLine(round.Out);
        Assert.Contains("\n0 violations", round.Succeeded().Out);
        return round.Out;
    }
}
