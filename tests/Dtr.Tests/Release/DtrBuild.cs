using Dtr.Harness.Processes;

namespace Dtr.Tests.Release;

/// <summary>One version of the dtr program: the current one, or a release.</summary>
internal sealed record DtrBuild(string[] Command)
{
    public static DtrBuild Current { get; } = new(Shell.Dtr);

    /// <summary>Skips the test in a checkout whose history lacks the release.</summary>
    public static async Task<DtrBuild> ReleasedAsync(string name)
    {
        var release = ReleasedBuild.Named(name);
        var obstacle = await release.WhyUnavailableAsync();
        Skip.If(obstacle is not null, obstacle);
        return new(await release.CommandAsync());
    }

    /// <summary>Runs a command against a node, with JSON output and patience for a loaded machine.</summary>
    public Task<Finished> RunAsync(NodeProcess node, params string[] arguments) =>
        Shell.RunAsync([.. Command, .. arguments, "--json", "--node", node.Address, "--timeout", "60s"]);

    /// <summary>Runs a command that must succeed.</summary>
    public async Task<Finished> SucceedAsync(NodeProcess node, params string[] arguments)
    {
        var finished = await RunAsync(node, arguments);
        return finished.Succeeded();
    }

    public async Task AssertVerifiesAsync(NodeProcess node, int subjects)
    {
        var verify = await SucceedAsync(node, "verify");
        var result = Assert.Single(verify.Json);
        Assert.Equal(subjects, (int)result["subjects"]);
        Assert.Equal(0, (int)result["differences"]);
    }
}
