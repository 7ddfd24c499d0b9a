using Akka.Actor;
using Akka.Hosting;
using Dtr.Actors;
using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Harness.Processes;
using Dtr.Protocol.Remoting;
using Dtr.Storage.Databases;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Dtr.Tests.Support;

/// <summary>A whole node inside the test's process, reached over real remoting.</summary>
internal sealed class HostedNode : IAsyncDisposable
{
    private static readonly TimeSpan ChangeTimeout = TimeSpan.FromSeconds(60);

    private readonly IHost _host;

    private HostedNode(DtrNode node, IHost host)
    {
        _host = host;
        Node = node;
        Address = NodeAddress.Of(((ExtendedActorSystem)System).Provider.DefaultAddress).ToString();
        Client = new DtrClient(new DtrClientOptions { Nodes = [Address], Name = "tester" });
    }

    public DtrNode Node { get; }

    public DtrClient Client { get; }

    public string Address { get; }

    public ActorSystem System => _host.Services.GetRequiredService<ActorSystem>();

    public long Awake => Node.Context.Metrics.AwakeSubjects;

    public static async Task<HostedNode> StartAsync(DtrNodeOptions options)
    {
        if (options.Listen == NodeAddress.Default)
        {
            options = options with { Listen = "127.0.0.1:0" };
        }

        var node = await DtrNode.OpenAsync(options);
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Services.AddAkka(DtrNode.SystemName, akka =>
            akka.WithDtr(node).ConfigureLoggers(log => log.ClearLoggers().AddLoggerFactory())
        );
        var host = builder.Build();
        await host.StartAsync();
        await Wait.UntilAsync(() => node.NotReady is null);
        return new HostedNode(node, host);
    }

    public Task<Receipt> SendAsync(params FactRecord[] records) => Client.SubmitAsync(records);

    public async Task<List<Change>> ChangesAsync(string subject = null) =>
        await Client.GetChangesAsync(subject: subject).ToListAsync();

    /// <summary>Waits for a change. It reads only the feed, so it wakes nobody.</summary>
    public async Task<Change> ChangeAsync(string subject, long version)
    {
        using var timeout = new CancellationTokenSource(ChangeTimeout);
        return await Client
            .GetChangesAsync(subject: subject, follow: true, cancellationToken: timeout.Token)
            .FirstAsync(change => change.Version == version, timeout.Token);
    }

    /// <summary>What <c>dtr verify</c> does.</summary>
    public Task<AuditResult> VerifyAsync() => Client.AuditAsync(repair: false, null, CancellationToken.None);

    /// <summary>What <c>dtr rebuild</c> does.</summary>
    public Task<AuditResult> RebuildAsync() => Client.AuditAsync(repair: true, null, CancellationToken.None);

    public Task<int> ExecuteAsync(string sql) =>
        Node.Database.WriteAsync(WriteLock.None, session => session.ExecuteAsync(sql), default);

    public Task<long?> NumberAsync(string sql) => Node.Database.ReadAsync(session => session.NumberAsync(sql), default);

    public Task<Finished> DtrAsync(params string[] arguments) => Shell.DtrAsync([.. arguments, "--node", Address]);

    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        await _host.StopAsync();
        _host.Dispose();
        await Node.DisposeAsync();
    }
}
