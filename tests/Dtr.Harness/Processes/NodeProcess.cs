using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Dtr.Client;

namespace Dtr.Harness.Processes;

/// <summary>A real <c>dtr serve</c>. It stops when the process that started it does.</summary>
public sealed class NodeProcess : IAsyncDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(90);

    private readonly ConcurrentQueue<string> _log = new();

    private NodeProcess(Process process)
    {
        Process = process;
        process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data);
        process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public string Address { get; private set; }

    public string Http { get; private set; }

    public string Log => string.Join('\n', _log).Trim();

    public static async Task<NodeProcess> StartAsync(params string[] arguments) => await Launch(arguments).ReadyAsync();

    /// <summary>Starts a node without waiting for it to be ready.</summary>
    /// <param name="command">What runs dtr, if not the built one as it is.</param>
    public static NodeProcess Launch(
        string[] arguments,
        string[] command = null,
        IReadOnlyDictionary<string, string> environment = null
    )
    {
        var dtr = command ?? Shell.Dtr;
        string[] flags = [.. arguments, .. FreePortUnlessGiven("--listen"), .. FreePortUnlessGiven("--http")];
        var process = Shell.Start([.. dtr, "serve", "--json", "--stop-with-stdin", .. flags], environment);
        return new NodeProcess(process);

        string[] FreePortUnlessGiven(string flag) => arguments.Contains(flag) ? [] : [flag, "127.0.0.1:0"];
    }

    /// <summary>Waits for the line in which the node gives its addresses.</summary>
    public async Task<NodeProcess> ReadyAsync()
    {
        var line = await ReadLineInTimeAsync();
        if (line is null)
        {
            await KillAsync();
            throw new InvalidOperationException($"The node did not start:\n{Log}");
        }

        var ready = JsonNode.Parse(line);
        Address = (string)ready["node"];
        Http = (string)ready["http"];
        return this;
    }

    public Task<Finished> DtrAsync(params string[] arguments) => Shell.DtrAsync([.. arguments, "--node", Address]);

    public DtrClient Connect() => new(new DtrClientOptions { Nodes = [Address] });

    public async Task SignalAsync(string signal) => await Shell.RunAsync("kill", $"-{signal}", $"{Process.Id}");

    /// <summary>SIGTERM. Returns the exit code.</summary>
    public async Task<int> StopAsync()
    {
        await SignalAsync("TERM");
        return await ExitAsync();
    }

    public async Task<int> ExitAsync()
    {
        await Process.WaitForExitAsync().WaitAsync(LongestWait);
        return Process.ExitCode;
    }

    /// <summary>kill -9.</summary>
    public Task KillAsync()
    {
        Process.Kill();
        return Process.WaitForExitAsync();
    }

    public async ValueTask DisposeAsync() => await KillAsync();

    private async Task<string> ReadLineInTimeAsync()
    {
        try
        {
            return await Process.StandardOutput.ReadLineAsync().WaitAsync(LongestWait);
        }
        catch (TimeoutException)
        {
            return null;
        }
    }
}
