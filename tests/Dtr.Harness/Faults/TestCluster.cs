using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Harness.Peers;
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
    private const int KilledExit = 137;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan StatusTimeout = TimeSpan.FromSeconds(4);

    private readonly NodeProcess[] _nodes = new NodeProcess[Size];
    private readonly DateTime[] _joinedAt = new DateTime[Size];
    private readonly List<NodeProcess> _everStarted = [];

    public string[] Addresses { get; } =
    [.. Enumerable.Range(0, Size).Select(node => $"{network.Host(node)}:{FreePort.Next()}")];

    /// <summary>Each node's own way to the database. It outlives the node's restarts.</summary>
    public DatabaseProxy[] Proxies { get; } =
    [.. Enumerable.Range(0, Size).Select(_ => new DatabaseProxy(database, network.Hub))];

    /// <summary>The processes that were started last, one for each node.</summary>
    public List<NodeProcess> Nodes => [.. _nodes];

    public string[] ClientFlags => ["--node", string.Join(',', Addresses), "--certs", ClientCertificates];

    public NodeProcess this[int node] => _nodes[node];

    /// <summary>The node that has the coordinator and the singletons.</summary>
    public int Oldest => Array.IndexOf(_joinedAt, _joinedAt.Min());

    /// <summary>Exits that no fault asked for by a signal.</summary>
    public List<string> OwnExits { get; } = [];

    public string Logs =>
        string.Join("\n\n", _everStarted.Select(node => $"== {node.Address}, process {node.Process.Id}\n{node.Log}"));

    private string ClientCertificates => Path.Combine(certificates, "client");

    /// <summary>A client of the given nodes, or of all.</summary>
    public DtrClient Connect(params string[] addresses)
    {
        var options = new DtrClientOptions
        {
            Nodes = addresses.Length > 0 ? addresses : Addresses,
            CertificateFolder = ClientCertificates,
            Timeout = TimeSpan.FromMinutes(2),
        };
        return new DtrClient(options);
    }

    /// <summary>
    /// Starts whichever nodes are not running, and waits until every node sees three healthy members.
    /// </summary>
    public async Task HealAsync()
    {
        await using var first = Connect(Addresses[0]);
        await using var second = Connect(Addresses[1]);
        await using var third = Connect(Addresses[2]);
        await Wait.UntilAsync(TryToHealAsync, seconds: 150);

        async Task<bool> TryToHealAsync()
        {
            StartMissingNodes();
            await Task.Delay(PollInterval);
            return await IsWholeAsync(first) && await IsWholeAsync(second) && await IsWholeAsync(third);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_everStarted.Select(node => node.KillAsync()));
        foreach (var proxy in Proxies)
        {
            await proxy.DisposeAsync();
        }
    }

    private void StartMissingNodes()
    {
        for (var node = 0; node < Size; node++)
        {
            if (_nodes[node] is null)
            {
                Start(node);
            }
            else if (_nodes[node].Process.HasExited)
            {
                NoteOwnExit(node);
                Start(node);
            }
        }
    }

    private void NoteOwnExit(int node)
    {
        var exit = _nodes[node].Process.ExitCode;
        if (exit is not (0 or KilledExit))
        {
            OwnExits.Add($"{Addresses[node]} exited with {exit}");
        }
    }

    private void Start(int node)
    {
        string[] arguments =
        [
            "--database",
            Proxies[node].UrlOf(database),
            "--listen",
            Addresses[node],
            "--join",
            string.Join(',', Addresses),
            "--certs",
            Path.Combine(certificates, "node"),
            .. flags,
        ];
        var process = NodeProcess.Launch(arguments, [.. network.On(node), .. Shell.Dtr], environment);
        _nodes[node] = process;
        _everStarted.Add(process);

        // Not awaited, since a node cannot join until the others have started. One that fails to is started again.
        _ = NoteJoiningAsync(node, process);
    }

    private async Task NoteJoiningAsync(int node, NodeProcess process)
    {
        // Until it has joined, it is not the oldest.
        _joinedAt[node] = DateTime.MaxValue;
        await process.ReadyAsync();
        _joinedAt[node] = DateTime.UtcNow;
    }

    private static async Task<bool> IsWholeAsync(DtrClient client)
    {
        try
        {
            using var timeout = new CancellationTokenSource(StatusTimeout);
            var status = await client.GetStatusAsync(timeout.Token);
            return status is { Ready: true, Members.Count: Size }
                && status.Members.All(member => member is { Status: "up", Reachable: true });
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }
}
