using System.Diagnostics;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>
/// The hosts of a test cluster. Inside the harness's own network namespace each node gets a namespace of its own on a
/// bridge, so that it can be cut off. Without root they all share loopback.
/// </summary>
internal sealed class Network(bool isolated) : IDisposable
{
    private const string Loopback = "127.0.0.1";

    // A namespace lasts as long as a process is in it, so each node's has one that outlives the node.
    private readonly List<Process> _namespaceHolders = [];

    public bool CanPartition => isolated;

    /// <summary>Where the database and the clients are.</summary>
    public string Hub => isolated ? "10.53.0.1" : Loopback;

    public static async Task<Network> CreateAsync(int nodes)
    {
        var network = new Network(Isolation.IsInside);
        if (network.CanPartition)
        {
            await network.AddHubAsync();
            for (var node = 0; node < nodes; node++)
            {
                await network.AddHostAsync(node);
            }
        }

        return network;
    }

    public string Host(int node) => isolated ? $"10.53.0.{10 + node}" : Loopback;

    /// <summary>The words that run a command on a node's host.</summary>
    public string[] On(int node) => isolated ? ["nsenter", "--net", "--target", $"{_namespaceHolders[node].Id}"] : [];

    /// <summary>
    /// Cuts a node off from the other nodes. It still reaches the database and the clients, so both sides can write.
    /// </summary>
    public async Task CutOffAsync(int node)
    {
        foreach (var host in OtherHosts(node))
        {
            await RunOnNodeAsync(node, $"ip route add blackhole {host}");
        }
    }

    public async Task ReconnectAsync(int node)
    {
        foreach (var host in OtherHosts(node))
        {
            await RunOnNodeAsync(node, $"ip route del blackhole {host}");
        }
    }

    public void Dispose()
    {
        foreach (var holder in _namespaceHolders)
        {
            holder.Kill();
        }
    }

    private IEnumerable<string> OtherHosts(int node) =>
        Enumerable.Range(0, _namespaceHolders.Count).Where(other => other != node).Select(Host);

    private Task AddHubAsync() =>
        RunOnHubAsync(
            "ip link set lo up",
            "ip link add hub type bridge",
            $"ip addr add {Hub}/24 dev hub",
            "ip link set hub address 02:00:00:00:00:01 up"
        );

    private async Task AddHostAsync(int node)
    {
        // The holder prints a line once it is in its namespace.
        var holder = Shell.Start(["unshare", "--net", "sh", "-c", "echo; exec cat"]);
        _namespaceHolders.Add(holder);
        await holder.StandardOutput.ReadLineAsync();

        await RunOnHubAsync(
            $"ip link add node{node} type veth peer name eth0 netns {holder.Id}",
            $"ip link set node{node} master hub up"
        );
        await RunOnNodeAsync(node, "ip link set lo up", $"ip addr add {Host(node)}/24 dev eth0", "ip link set eth0 up");
    }

    private static Task RunOnHubAsync(params string[] steps) => RunAsync([], steps);

    private Task RunOnNodeAsync(int node, params string[] steps) => RunAsync(On(node), steps);

    private static async Task RunAsync(string[] where, string[] steps)
    {
        var script = await Shell.RunAsync([.. where, "sh", "-c", string.Join(" && ", steps)]);
        script.Succeeded();
    }
}
