using System.Diagnostics;
using System.Text.Json;
using Dtr.Client;

namespace Dtr.Cli.Demo;

/// <summary><c>dtr serve</c> as a child process on free ports, so that the demo can really kill it.</summary>
internal sealed class DemoNode : IAsyncDisposable
{
    private readonly Process _process;

    private DemoNode(Process process, string address, string http) =>
        (_process, Address, Http, Client) = (
            process,
            address,
            http,
            new(new DtrClientOptions { Nodes = [address], Name = "hr-system" })
        );

    public string Address { get; }

    public string Http { get; }

    public DtrClient Client { get; }

    public static async Task<DemoNode> StartAsync(string folder, CancellationToken cancellation)
    {
        var self = Environment.ProcessPath ?? "dotnet";
        string[] entry = Path.GetFileNameWithoutExtension(self) == "dotnet" ? [typeof(DemoNode).Assembly.Location] : [];
        var process = Process.Start(
            new ProcessStartInfo(
                self,
                [
                    .. entry,
                    "serve",
                    "--json",
                    "--data",
                    folder,
                    "--listen",
                    "127.0.0.1:0",
                    "--http",
                    "127.0.0.1:0",
                    "--stop-with-stdin",
                ]
            )
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        ) ?? throw new DtrException("The demo could not start a node.");
        var log = process.StandardError.ReadToEndAsync(cancellation);
        using var ready = JsonDocument.Parse(
            await process.StandardOutput.ReadLineAsync(cancellation)
                ?? throw new DtrException($"The demo's node did not start: {await log}")
        );
        return new(
            process,
            ready.RootElement.GetProperty("node").ToString(),
            ready.RootElement.GetProperty("http").ToString()
        );
    }

    /// <summary>Kills the node, as a power cut would.</summary>
    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
    }
}
