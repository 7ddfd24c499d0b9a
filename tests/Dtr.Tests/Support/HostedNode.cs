using Akka.Actor;
using Akka.Hosting;
using Dtr.Actors;
using Dtr.Client;
using Dtr.Harness.Processes;
using Dtr.Protocol.Remoting;
using Dtr.Storage.Databases;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Dtr.Tests.Support;

/// <summary>The wall clock, which a test can set forward or back. Monotonic time goes on as it is, as on a real machine.</summary>
internal sealed class ShiftedClock : TimeProvider
{
    public TimeSpan Shift { get; set; }

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Shift;
}

/// <summary>A whole node inside the test's process, reached over real remoting.</summary>
internal sealed class HostedNode : IAsyncDisposable
{
    private IHost _host;

    public DtrNode Node { get; private set; }

    public DtrClient Client { get; private set; }

    public string Address { get; private set; }

    public ActorSystem System => _host.Services.GetRequiredService<ActorSystem>();

    public long Awake => Node.Context.Metrics.AwakeSubjects;

    public static async Task<HostedNode> StartAsync(DtrNodeOptions options)
    {
        var hosted = new HostedNode
        {
            Node = await DtrNode.OpenAsync(
                options.Listen == NodeAddress.Default ? options with { Listen = "127.0.0.1:0" } : options
            ),
        };
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Services.AddAkka(DtrNode.SystemName, akka =>
            akka.WithDtr(hosted.Node).ConfigureLoggers(log => log.ClearLoggers().AddLoggerFactory())
        );
        hosted._host = builder.Build();
        await hosted._host.StartAsync();
        await Wait.UntilAsync(() => hosted.Node.NotReady is null);
        hosted.Address = NodeAddress.Of(((ExtendedActorSystem)hosted.System).Provider.DefaultAddress).ToString();
        hosted.Client = new(new DtrClientOptions { Nodes = [hosted.Address], Name = "tester" });
        return hosted;
    }

    public Task<Receipt> SendAsync(params FactRecord[] records) => Client.SubmitAsync(records);

    public async Task<List<Change>> ChangesAsync(string subject = null) =>
        await Client.GetChangesAsync(subject: subject).ToListAsync();

    /// <summary>Reads only the feed, so it wakes nobody.</summary>
    public async Task<Change> ChangeAsync(string subject, long version)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        return await Client
            .GetChangesAsync(subject: subject, follow: true, cancellationToken: patience.Token)
            .FirstAsync(change => change.Version == version, patience.Token);
    }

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
