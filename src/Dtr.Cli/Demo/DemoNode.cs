using System.Diagnostics;
using System.Text.Json;
using Dtr.Cli.Operations;
using Dtr.Client;

namespace Dtr.Cli.Demo;

/// <summary><c>dtr serve</c> as a child process on free ports, so that the demo can really kill it.</summary>
internal sealed class DemoNode : IAsyncDisposable
{
    private const string AnyFreePort = "127.0.0.1:0";

    private readonly Process _process;

    private DemoNode(Process process, ReadyAnnouncement ready)
    {
        _process = process;
        Address = ready.Node;
        Http = ready.Http;
        Client = new DtrClient(new DtrClientOptions { Nodes = [Address], Name = "hr-system" });
    }

    public string Address { get; }

    public string Http { get; }

    public DtrClient Client { get; }

    public static async Task<DemoNode> StartAsync(string folder, CancellationToken cancellation)
    {
        var process = Process.Start(Serve(folder)) ?? throw new DtrException("The demo could not start a node.");
        var log = process.StandardError.ReadToEndAsync(cancellation);
        var firstLine = await process.StandardOutput.ReadLineAsync(cancellation);
        var ready = firstLine is null
            ? null
            : JsonSerializer.Deserialize<ReadyAnnouncement>(firstLine, JsonSerializerOptions.Web);
        if (ready is null)
        {
            throw new DtrException($"The demo's node did not start: {await log}");
        }

        return new DemoNode(process, ready);
    }

    /// <summary>Kills the node, as a power cut would.</summary>
    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
    }

    private static ProcessStartInfo Serve(string folder)
    {
        var program = Environment.ProcessPath ?? "dotnet";
        List<string> arguments =
        [
            "serve",
            "--json",
            "--data",
            folder,
            "--listen",
            AnyFreePort,
            "--http",
            AnyFreePort,
            "--stop-with-stdin",
        ];
        if (Path.GetFileNameWithoutExtension(program) == "dotnet")
        {
            // This process was started as "dotnet dtr.dll".
            arguments.Insert(0, typeof(DemoNode).Assembly.Location);
        }

        return new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
    }
}
