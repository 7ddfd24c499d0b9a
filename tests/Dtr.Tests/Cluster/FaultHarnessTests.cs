using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Xunit.Abstractions;

namespace Dtr.Tests.Cluster;

[Collection(Alone.Name)]
[Trait("Needs", "Processes")]
public class FaultHarnessTests(ITestOutputHelper output)
{
    private const int RecordsPerFault = 1000;

    [Fact]
    public Task A_short_round_of_faults_loses_nothing() =>
        RunAsync("kill-oldest", "freeze", "rolling-restart", "database-crash", "slow-commit");

    [SkippableFact]
    public async Task A_partition_loses_nothing()
    {
        Skip.IfNot(await Namespaces.CanCreateAsync("--net"), "Network namespaces need root.");
        Assert.Contains("was downed", await RunAsync("partition"));
    }

    private async Task<string> RunAsync(params string[] faults)
    {
        var configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        var harness = Path.Combine(Shell.Root, "artifacts/bin/Dtr.Harness", configuration, "Dtr.Harness.dll");
        string[] size = ["--records", $"{faults.Length * RecordsPerFault}", "--faults", $"{faults.Length}"];
        var only = faults.SelectMany(fault => new[] { "--only", fault });

        var round = await Shell.RunAsync(["dotnet", harness, .. size, .. only]);
        output.WriteLine(round.Out);
        Assert.Contains("\n0 violations", round.Succeeded().Out);
        return round.Out;
    }
}
