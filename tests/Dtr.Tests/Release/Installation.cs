using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Xunit.Abstractions;

namespace Dtr.Tests.Release;

/// <summary>
/// All that outlives an upgrade: a database, the settings, a SCIM target named "directory" and a webhook named
/// "tickets".
/// Nodes of any build can be started on it. Their logs go to the test's output.
/// </summary>
internal sealed class Installation : IAsyncDisposable
{
    private readonly Scratch _scratch = new();
    private readonly List<NodeProcess> _nodes = [];
    private readonly ITestOutputHelper _output;
    private TestDatabase _postgres;

    private Installation(ITestOutputHelper output) => _output = output;

    public ScimServer Scim { get; private set; }

    public FaultyProxy ScimProxy { get; private set; }

    public FaultyProxy Webhook { get; private set; }

    public static async Task<Installation> CreateAsync(DatabaseKind database, ITestOutputHelper output)
    {
        var installation = new Installation(output);
        if (database == DatabaseKind.Postgres)
        {
            installation._postgres = await PostgresServer.NewDatabaseAsync();
        }

        installation.Scim = await ScimServer.StartAsync();
        installation.ScimProxy = await FaultyProxy.StartAsync(installation.Scim.Url);
        installation.Webhook = await FaultyProxy.StartAsync();
        installation.WriteSettings();
        return installation;
    }

    public Task<NodeProcess> StartNodeAsync(DtrBuild build, params string[] flags)
    {
        string[] database = _postgres is null ? ["--data", _scratch["data"]] : ["--database", _postgres.Url];
        var node = NodeProcess.Launch([.. database, "--config", _scratch["dtr.conf"], .. flags], build.Command);
        _nodes.Add(node);
        return node.ReadyAsync();
    }

    /// <summary>Stops a node with SIGTERM, and starts the current build in its place.</summary>
    public async Task<NodeProcess> UpgradeAsync(NodeProcess node, params string[] flags)
    {
        Assert.Equal(0, await node.StopAsync());
        return await StartNodeAsync(DtrBuild.Current, flags);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var node in _nodes)
        {
            await node.DisposeAsync();
            _output.WriteLine($"== {node.Address}, process {node.Process.Id}\n{node.Log}");
        }

        await Webhook.DisposeAsync();
        await ScimProxy.DisposeAsync();
        Scim.Dispose();
        if (_postgres is not null)
        {
            await _postgres.DisposeAsync();
        }

        _scratch.Dispose();
    }

    private void WriteSettings()
    {
        var token = _scratch.Write("token", ScimServer.Token);
        var secret = _scratch.Write("secret", $"whsec_{Convert.ToBase64String(new byte[32])}");
        _scratch.Write(
            "dtr.conf",
            $$"""
            dtr.targets.directory { type = scim, url = "{{ScimProxy.Url}}", token-file = "{{token}}", recheck-after = 1s }
            dtr.targets.tickets { type = webhook, url = "{{Webhook.Url}}", secret-file = "{{secret}}" }
            """
        );
    }
}
