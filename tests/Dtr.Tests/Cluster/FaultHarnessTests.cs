using Dtr.Harness.Faults.Kinds;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Xunit.Abstractions;

namespace Dtr.Tests.Cluster;

[Collection(Alone.Name)]
[Trait("Needs", "Processes")]
public class FaultHarnessTests(ITestOutputHelper output)
{
    private const int RecordsPerFault = 1000;

    [SkippableFact]
    public async Task A_short_round_of_faults_loses_nothing()
    {
        string[] faults =
        [
            "kill-oldest",
            "freeze",
            "rolling-restart",
            "database-crash",
            "slow-commit",
            "reused-names",
            "lying-target",
        ];
        if (!await Namespaces.CanCreateAsync("--net"))
        {
            await RunAsync(faults);
            throw new SkipException("The round passed without a partition, since network namespaces need root.");
        }

        var round = await RunAsync([.. faults, "partition"]);
        Assert.Matches("partition +the node was downed", round);
    }

    [Fact]
    public Task Exits_fire_within_30_seconds_of_each_partial_failure() =>
        RunAsync(
            "frozen-projector",
            "silent-copy",
            "database-lost",
            "damaged-journal",
            "unwritable-journal",
            "standby-address"
        );

    [Fact]
    public async Task An_unknown_fault_is_refused_with_the_names_of_those_that_exist()
    {
        var round = await HarnessAsync("--only", "meteor");

        Assert.Equal(1, round.Exit);
        Assert.Contains("'meteor' not recognized", round.Error);
        Assert.Contains("kill-oldest", round.Error);
    }

    private static Task<Finished> HarnessAsync(params string[] arguments)
    {
        var configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        var harness = Path.Combine(Shell.Root, "artifacts/bin/Dtr.Harness", configuration, "Dtr.Harness.dll");
        return Shell.RunAsync(["dotnet", harness, .. arguments]);
    }

    private async Task<string> RunAsync(params string[] faults)
    {
        string[] size =
        [
            "--records",
            $"{faults.Length * RecordsPerFault}",
            "--mass-exit",
            $"{SilentCopy.FewestLeavers}",
        ];
        var only = faults.SelectMany(fault => new[] { "--only", fault });

        var round = await HarnessAsync([.. size, .. only]);
        output.WriteLine(round.Out);
        Assert.Contains("\n0 violations", round.Succeeded().Out);
        return round.Out;
    }
}
