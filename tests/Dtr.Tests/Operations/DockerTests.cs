using System.Text.RegularExpressions;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Operations;

/// <summary>
/// The image's publish step and the compose file's arguments and settings, run as plain processes. No image is built.
/// </summary>
[Collection(Alone.Name)]
[Trait("Needs", "Processes")]
public sealed class DockerTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly int[] _ports = [FreePort.Next(), FreePort.Next(), FreePort.Next()];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_published_program_forms_a_healthy_cluster_with_the_compose_file_s_arguments()
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await PublishAsync();
        var certs = await Shell.DtrAsync(
            "certs",
            _scratch["certs"],
            "--node",
            "dtr-1",
            "--node",
            "dtr-2",
            "--node",
            "dtr-3"
        );
        certs.Succeeded();

        string[] program = ["dotnet", _scratch["app/dtr.dll"]];
        var nodes = new List<NodeProcess>();
        try
        {
            foreach (var (index, command) in ComposeLists("command").Index())
            {
                nodes.Add(NodeProcess.Launch(command[1..], program, EnvironmentOf(index, database)));
            }

            var ready = await Task.WhenAll(nodes.Select(node => node.ReadyAsync()));
            Assert.Equal(3, ready.Length);

            var healthChecks = ComposeLists("test").Where(check => check.Contains("status"));
            foreach (var (index, check) in healthChecks.Index())
            {
                using var health = Shell.Start([.. check[1..], "--json"], EnvironmentOf(index, database));
                var status = await Shell.FinishAsync(health);
                Assert.Equal(3, status.Succeeded().Json[0]["members"].AsArray().Count);
            }
        }
        finally
        {
            await Task.WhenAll(nodes.Select(node => node.KillAsync()));
        }
    }

    private async Task PublishAsync()
    {
        var step = Regex.Match(Read("Dockerfile"), "^RUN (dotnet publish .*)$", RegexOptions.Multiline);
        var publish = step.Groups[1].Value.Replace("/app", _scratch["app"]);
        var flags = $"-p:ArtifactsPath={_scratch["build"]} -p:RunAnalyzers=false --disable-build-servers";
        var script = $"cd '{Shell.Root}' && {publish} {flags}";
        var published = await Shell.RunAsync("sh", "-c", script);
        published.Succeeded();
    }

    private Dictionary<string, string> EnvironmentOf(int nodeIndex, TestDatabase database) =>
        new()
        {
            ["DTR_DATABASE"] = database.Url,
            ["DTR_CERTS"] = _scratch[$"certs/dtr-{nodeIndex + 1}"],
            ["DTR_OPERATOR_TOKEN"] = "an-operator-s-token-for-tests",
        };

    /// <summary>The words of each line like <c>key: ["a", "b"]</c> in the compose file.</summary>
    private IEnumerable<string[]> ComposeLists(string key)
    {
        foreach (Match match in Regex.Matches(Read("compose.yaml"), $@"{key}: \[(.*)\]"))
        {
            var list = WithLocalPaths(WithLocalAddresses(match.Groups[1].Value));
            yield return [.. list.Split(", ").Select(word => word.Trim('"'))];
        }
    }

    // Containers differ by name and share a port. Here they share loopback and differ by port.
    private string WithLocalAddresses(string list)
    {
        var ownAddress = Regex.Match(list, @"dtr-\d:4053").Value;
        var named = list.Replace("0.0.0.0:4053", ownAddress).Replace("0.0.0.0:4080", "127.0.0.1:0");
        return Regex.Replace(named, @"dtr-(\d):4053", name =>
            $"127.0.0.1:{_ports[int.Parse(name.Groups[1].Value) - 1]}"
        );
    }

    private string WithLocalPaths(string list) =>
        list.Replace("/app/", _scratch["app"] + "/").Replace("/dtr.conf", Path.Combine(Shell.Root, "docker/dtr.conf"));

    private static string Read(string name) => File.ReadAllText(Path.Combine(Shell.Root, "docker", name));
}
