using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Release;

[Collection(Alone.Name)]
[Trait("Needs", "Processes")]
public class PackageTests
{
    [Fact]
    public async Task The_packed_tool_and_the_samples_on_the_packed_libraries_work_outside_the_checkout()
    {
        using var scratch = new Scratch();
        var feed = scratch["feed"];
        var version = "0.0.1-test";
        await DotnetAsync(
            "pack",
            $"{Shell.Root}/Dtr.Actors.sln",
            "--output",
            feed,
            $"-p:Version={version}",
            $"-p:ArtifactsPath={scratch["build"]}",
            "-p:RunAnalyzers=false",
            "--disable-build-servers"
        );
        Assert.Equal(
            "Actors Cli Client Core Intake Protocol Provisioning Settings Storage".Split(' '),
            Directory.GetFiles(feed).Select(file => Path.GetFileName(file).Split('.')[1]).Order()
        );

        await DotnetAsync(
            "tool",
            "install",
            "Dtr.Cli",
            "--tool-path",
            scratch["tools"],
            "--source",
            feed,
            "--version",
            version
        );
        Assert.Contains(
            "replays to the same state",
            (await Shell.RunAsync(scratch["tools/dtr"], "demo")).Succeeded().Out
        );
        await using var node = await NodeProcess
            .Launch(["--data", scratch["data"]], [scratch["tools/dtr"]])
            .ReadyAsync();
        using var http = new HttpClient();
        Assert.Contains(".chart", await http.GetStringAsync($"{node.Http}/console.css"));

        Assert.Equal(
            "Applied: active is True, in Sales\nVersion 1: Activated\n",
            await RunSampleAsync("Producer", node.Address)
        );
        Assert.Contains("E1 was Activated", await RunSampleAsync("Embedded", scratch["embedded-data"]));

        // The packages of this test go to a cache of their own. All others are taken from the user's.
        async Task<string> RunSampleAsync(string name, string argument)
        {
            (await Shell.RunAsync("cp", "-r", $"{Shell.Root}/docs/samples/{name}", scratch.Folder)).Succeeded();
            var cache = (await DotnetAsync("nuget", "locals", "global-packages", "--list")).Split(": ", 2)[1].Trim();
            await DotnetAsync(
                "build",
                scratch[name],
                "--output",
                scratch[$"{name}-out"],
                "-warnaserror",
                "--disable-build-servers",
                "-p:NuGetAudit=false",
                $"-p:DtrVersion={version}",
                $"-p:RestoreAdditionalProjectSources={feed}",
                $"-p:RestorePackagesPath={scratch["cache"]}",
                $"-p:RestoreAdditionalProjectFallbackFolders={cache}"
            );
            return await DotnetAsync(scratch[$"{name}-out/{name}.dll"], argument);
        }
    }

    private static async Task<string> DotnetAsync(params string[] arguments) =>
        (await Shell.RunAsync(["dotnet", .. arguments])).Succeeded().Out;
}
