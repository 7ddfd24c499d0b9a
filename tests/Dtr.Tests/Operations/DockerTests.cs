using System.Text.RegularExpressions;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Operations;

/// <summary>The image's publish step and the compose file's arguments and settings, run as plain processes. No image is built.</summary>
[Collection(Alone.Name)]
public class DockerTests
{
    [Fact]
    public async Task The_published_program_forms_a_healthy_cluster_with_the_compose_file_s_arguments()
    {
        using var scratch = new Scratch();
        await using var database = await PostgresServer.NewDatabaseAsync();
        var publish = Regex
            .Match(Read("Dockerfile"), "^RUN (dotnet publish .*)$", RegexOptions.Multiline)
            .Groups[1]
            .Value.Replace("/app", scratch["app"]);
        (
            await Shell.RunAsync(
                "sh",
                "-c",
                $"cd '{Shell.Root}' && {publish} -p:ArtifactsPath={scratch["build"]} --disable-build-servers"
            )
        ).Succeeded();
        (
            await Shell.DtrAsync("certs", scratch["certs"], "--node", "dtr-1", "--node", "dtr-2", "--node", "dtr-3")
        ).Succeeded();

        int[] ports = [FreePort.Next(), FreePort.Next(), FreePort.Next()];
        var nodes = Lists("command: ")
            .Select(
                (command, i) => NodeProcess.Launch(command[1..], ["dotnet", scratch["app/dtr.dll"]], Environment(i))
            )
            .ToList();
        try
        {
            Assert.Equal(3, (await Task.WhenAll(nodes.Select(node => node.ReadyAsync()))).Length);
            foreach (var (i, check) in Lists("test: ").Where(check => check.Contains("status")).Index())
            {
                using var health = Shell.Start([.. check[1..], "--json"], Environment(i));
                Assert.Equal(3, (await Shell.FinishAsync(health)).Succeeded().Json[0]["members"].AsArray().Count);
            }
        }
        finally
        {
            await Task.WhenAll(nodes.Select(node => node.KillAsync()));
        }

        Dictionary<string, string> Environment(int node) =>
            new()
            {
                ["DTR_DATABASE"] = database.Url,
                ["DTR_CERTS"] = scratch[$"certs/dtr-{node + 1}"],
                ["DTR_OPERATOR_TOKEN"] = "an-operator-s-token-for-tests",
            };

        // Containers differ by name and share a port. Here they share loopback and differ by port.
        IEnumerable<string[]> Lists(string key) =>
            Regex
                .Matches(Read("compose.yaml"), $@"{key}\[(.*)\]")
                .Select(match =>
                {
                    var line = match.Groups[1].Value;
                    line = line.Replace("0.0.0.0:4053", Regex.Match(line, @"dtr-\d:4053").Value)
                        .Replace("0.0.0.0:4080", "127.0.0.1:0");
                    line = Regex.Replace(line, @"dtr-(\d):4053", name =>
                        $"127.0.0.1:{ports[int.Parse(name.Groups[1].Value) - 1]}"
                    );
                    line = line.Replace("/app/", scratch["app"] + "/")
                        .Replace("/dtr.conf", Path.Combine(Shell.Root, "docker/dtr.conf"));
                    return line.Split(", ").Select(word => word.Trim('"')).ToArray();
                });
    }

    private static string Read(string name) => File.ReadAllText(Path.Combine(Shell.Root, "docker", name));
}
