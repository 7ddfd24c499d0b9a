using Dtr.Harness.Faults;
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
    public async Task A_round_with_each_kind_of_fault_loses_nothing_and_keeps_exits_firing()
    {
        // kill-oldest does all that kill does, and moves the singletons too.
        string[] faults = [.. Fault.All.Select(fault => fault.Name).Except(["kill"])];
        if (!await Namespaces.CanCreateAsync("--net"))
        {
            await RunAsync([.. faults.Except(["partition"])]);
            throw new SkipException("The round passed without a partition, since network namespaces need root.");
        }

        Assert.Matches("partition +the node was downed", await RunAsync(faults));
    }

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
