using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>Three real nodes with mutual TLS, each under a supervisor that starts it again when it exits.</summary>
internal sealed class TestCluster(
    Network network,
    string database,
    string certificates,
    string[] flags,
    IReadOnlyDictionary<string, string> environment
) : IAsyncDisposable
{
    public const int Size = 3;
    private readonly NodeProcess[] _nodes = new NodeProcess[Size];
    private readonly DateTime[] _joinedAt = new DateTime[Size];
    private readonly List<NodeProcess> _all = [];

    public string[] Addresses { get; } =
    [.. Enumerable.Range(0, Size).Select(node => $"{network.Host(node)}:{FreePort.Next()}")];

    public string[] ClientFlags =>
        ["--node", string.Join(',', Addresses), "--certs", Path.Combine(certificates, "client")];

    public NodeProcess this[int node] => _nodes[node];

    /// <summary>The node that has the coordinator and the singletons.</summary>
    public int Oldest => Array.IndexOf(_joinedAt, _joinedAt.Min());

    /// <summary>Exits that no fault asked for by a signal.</summary>
    public List<string> OwnExits { get; } = [];

    public string Logs =>
        string.Join("\n\n", _all.Select(node => $"== {node.Address}, process {node.Process.Id}\n{node.Log}"));

    public DtrClient Connect(params string[] addresses) =>
        new(
            new DtrClientOptions
            {
                Nodes = addresses.Length > 0 ? addresses : Addresses,
                CertificateFolder = Path.Combine(certificates, "client"),
                Timeout = TimeSpan.FromMinutes(2),
            }
        );

    /// <summary>Starts whichever nodes are not running, and waits until every node sees three healthy members.</summary>
    public async Task HealAsync()
    {
        await using var first = Connect(Addresses[0]);
        await using var second = Connect(Addresses[1]);
        await using var third = Connect(Addresses[2]);
        await Wait.UntilAsync(
            async () =>
            {
                foreach (
                    var node in Enumerable
                        .Range(0, Size)
                        .Where(node => _nodes[node] is null or { Process.HasExited: true })
                )
                {
                    Start(node);
                }

                await Task.Delay(500);
                return await IsWholeAsync(first) && await IsWholeAsync(second) && await IsWholeAsync(third);
            },
            seconds: 150
        );
    }

    public async ValueTask DisposeAsync() => await Task.WhenAll(_all.Select(node => node.KillAsync()));

    private void Start(int node)
    {
        if (_nodes[node] is { Process.ExitCode: not (0 or 137) } ended)
        {
            OwnExits.Add($"{Addresses[node]} exited with {ended.Process.ExitCode}");
        }

        string[] arguments =
        [
            "--database",
            database,
            "--listen",
            Addresses[node],
            "--join",
            string.Join(',', Addresses),
            "--certs",
            Path.Combine(certificates, "node"),
            .. flags,
        ];
        var process = NodeProcess.Launch(arguments, [.. network.On(node), .. Shell.Dtr], environment);
        (_nodes[node], _joinedAt[node]) = (process, DateTime.MaxValue);
        _all.Add(process);
        _ = process
            .ReadyAsync()
            .ContinueWith(_ => _joinedAt[node] = DateTime.UtcNow, TaskContinuationOptions.OnlyOnRanToCompletion);
    }

    private static async Task<bool> IsWholeAsync(DtrClient client)
    {
        try
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(4));
            return await client.GetStatusAsync(patience.Token) is { Ready: true, Members.Count: Size } status
                && status.Members.All(member => member is { Status: "up", Reachable: true });
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }
}
