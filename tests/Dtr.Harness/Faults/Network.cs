using System.Diagnostics;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>
/// The hosts of a test cluster. Inside the harness's own network namespace each node gets a namespace of its own on a bridge,
/// so that it can be cut off. Without root they all share loopback.
/// </summary>
internal sealed class Network(bool isolated) : IDisposable
{
    public const string IsolatedVariable = "DTR_HARNESS_ISOLATED";
    private readonly List<Process> _namespaces = [];

    public bool CanPartition => isolated;

    /// <summary>Where the database and the clients are.</summary>
    public string Hub => isolated ? "10.53.0.1" : "127.0.0.1";

    public static async Task<Network> CreateAsync(int nodes)
    {
        var network = new Network(Environment.GetEnvironmentVariable(IsolatedVariable) == "1");
        if (network.CanPartition)
        {
            await RunAsync(
                [],
                $"ip link set lo up && ip link add hub type bridge && ip addr add {network.Hub}/24 dev hub && ip link set hub address 02:00:00:00:00:01 up"
            );
            for (var node = 0; node < nodes; node++)
            {
                await network.AddHostAsync(node);
            }
        }

        return network;
    }

    public string Host(int node) => isolated ? $"10.53.0.{10 + node}" : "127.0.0.1";

    /// <summary>The words that run a command on a node's host.</summary>
    public string[] On(int node) => isolated ? ["nsenter", "--net", "--target", $"{_namespaces[node].Id}"] : [];

    /// <summary>Cuts a node off from the other nodes. It still reaches the database and the clients, so both sides can write.</summary>
    public async Task SetCutOffAsync(int node, bool cutOff)
    {
        foreach (var other in Enumerable.Range(0, _namespaces.Count).Where(other => other != node))
        {
            await RunAsync(On(node), $"ip route {(cutOff ? "add" : "del")} blackhole {Host(other)}");
        }
    }

    public void Dispose() => _namespaces.ForEach(holder => holder.Kill());

    private async Task AddHostAsync(int node)
    {
        var holder = Shell.Start(["unshare", "--net", "sh", "-c", "echo; exec cat"]);
        _namespaces.Add(holder);
        await holder.StandardOutput.ReadLineAsync();
        await RunAsync(
            [],
            $"ip link add node{node} type veth peer name eth0 netns {holder.Id} && ip link set node{node} master hub up"
        );
        await RunAsync(On(node), $"ip link set lo up && ip addr add {Host(node)}/24 dev eth0 && ip link set eth0 up");
    }

    private static async Task RunAsync(string[] where, string script) =>
        (await Shell.RunAsync([.. where, "sh", "-c", script])).Succeeded();
}
