using Akka.Actor;
using Akka.Configuration;
using Dtr.Actors.Health;
using Dtr.Actors.Hosting;
using Dtr.Actors.Membership;
using Dtr.Actors.Remoting;
using Dtr.Client;
using Dtr.Client.Remoting;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Security;
using Dtr.Provisioning.Delivery;
using Dtr.Settings;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors;

/// <summary>
/// A node's checked settings and open database. Open it, give it to <see cref="DtrHostingExtensions.WithDtr"/>,
/// and dispose of it after the host has stopped.
/// </summary>
public sealed class DtrNode : IAsyncDisposable
{
    /// <summary>The name that the actor system must have, since it is part of the address that clients dial.</summary>
    public const string SystemName = NodeAddress.SystemName;

    private static readonly RetryPolicy HostRetries = new(TimeSpan.FromSeconds(30), WaitsWhileBusy: true);

    private readonly TaskCompletionSource<IActorRef> _handler = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private NodeFeatures? _features;

    private DtrNode(Config config, Endpoints endpoints, Database database, NodeContext context)
    {
        Config = config;
        Endpoints = endpoints;
        Database = database;
        Context = context;
        Registration = database is SqliteDatabase ? null : new MemberRegistration(database.Reserved, context.Clock);
        Client = new DtrClient(new RequestSender(new LocalChannel(RemotingHandler), HostRetries), "host");
    }

    /// <summary>Submits and queries from inside this process.</summary>
    public DtrClient Client { get; }

    /// <summary>Why the node cannot take records now, or null if it can.</summary>
    public string? NotReady => Context.Health.NotReady;

    internal Config Config { get; }

    internal Endpoints Endpoints { get; }

    internal Database Database { get; }

    internal NodeContext Context { get; }

    /// <summary>Null on SQLite, where a node is alone.</summary>
    internal MemberRegistration? Registration { get; }

    /// <summary>None if this node starts the cluster.</summary>
    internal IReadOnlyList<NodeAddress> Seeds { get; private set; } = [];

    /// <summary>For work inside this process. It waits for room, and outlasts a failover.</summary>
    internal NodeFeatures Features => _features ?? throw new InvalidOperationException("The node has not started.");

    internal Task<IActorRef> RemotingHandler => _handler.Task;

    /// <summary>On PostgreSQL, this waits until the node can either join the running cluster or start one.</summary>
    /// <exception cref="DtrException">
    /// A setting, the port or the database is not usable, or the database is another cluster's.
    /// </exception>
    public static async Task<DtrNode> OpenAsync(DtrNodeOptions options, CancellationToken cancellationToken = default)
    {
        var config = options.ConfigFile is null ? Config.Empty : Hocon.Load(options.ConfigFile);
        var settings = ReadSettings(config, options);
        var endpoints = Endpoints.Of(options);
        var database = await OpenDatabaseAsync(options, cancellationToken);

        var health = new NodeHealth(options.Clock) { Sources = [.. settings.Sources.Select(source => source.Summary)] };
        WatchCertificates(health, endpoints.Certificates);
        var context = new NodeContext(settings, options.Clock, health, new NodeMetrics(health));
        var node = new DtrNode(config, endpoints, database, context);
        try
        {
            Ports.EnsureFree("--listen", endpoints.Listen);
            await node.FindSeedsAsync(options.OnWaiting, cancellationToken);
            await node.RegisterTargetsAsync(cancellationToken);
            return node;
        }
        catch (Exception fault) when (DatabaseFaults.IsFromDatabase(fault))
        {
            await node.DisposeAsync();
            throw new DtrException($"{database.Description} cannot be used: {DatabaseFaults.CauseOf(fault)}.", fault);
        }
        catch (Exception)
        {
            await node.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        Context.Metrics.Dispose();
        if (Registration is not null)
        {
            await Registration.RemoveAsync();
        }

        await Database.DisposeAsync();
    }

    internal void Started(NodeFeatures features, IActorRef remotingHandler)
    {
        _features = features.WithRetries(HostRetries.Timeout, HostRetries.WaitsWhileBusy);
        _handler.SetResult(remotingHandler);
    }

    private static NodeSettings ReadSettings(Config config, DtrNodeOptions options)
    {
        var folder = options.ConfigFile is { } file ? Path.GetDirectoryName(Path.GetFullPath(file)) : null;
        var root = Section.RootIn(folder, config, Hocon.Embedded("dtr.conf"));
        var dtr = root.Child("dtr");
        var settings = NodeSettings.Read(dtr);
        options.ReadHostSettings?.Invoke(dtr);
        dtr.RejectUnknownKeys();

        if (root.Keys.FirstOrDefault(key => key is not ("dtr" or "akka")) is { } stray)
        {
            throw root.Invalid(stray, "is unknown. Settings go under dtr, or under akka");
        }

        return settings;
    }

    private static void WatchCertificates(NodeHealth health, Certificates? certificates)
    {
        if (certificates is not null)
        {
            health.Watch(CertificateExpiry.Of(CertificateUse.Node, certificates.Own));
        }

        if (certificates?.Authority is { } authority)
        {
            health.Watch(CertificateExpiry.Of(CertificateUse.Authority, authority));
        }
    }

    private static async Task<Database> OpenDatabaseAsync(DtrNodeOptions options, CancellationToken cancellation)
    {
        if (options.Database is not null && options.DataFolder is not null)
        {
            throw new DtrException("Give --data for SQLite or --database for PostgreSQL, not both.");
        }

        if (options.Database is { } url)
        {
            return await PostgresDatabase.OpenAsync(url, cancellation);
        }

        if (options.DataFolder is "")
        {
            throw new DtrException("--data is empty. Name a folder.");
        }

        return await SqliteDatabase.OpenAsync(options.DataFolder ?? SqliteDatabase.DefaultFolder, cancellation);
    }

    private async Task FindSeedsAsync(Action<string>? onWaiting, CancellationToken cancellation)
    {
        if (Registration is not null)
        {
            var bootstrap = new ClusterBootstrap(Endpoints, Database, Registration, Context.Health);
            Seeds = await bootstrap.FindSeedsAsync(onWaiting, cancellation);
        }
    }

    // Before any record is taken, so that a new webhook's "from now" misses none.
    private async Task RegisterTargetsAsync(CancellationToken cancellation)
    {
        if (Context.Settings.Targets.Count == 0)
        {
            return;
        }

        await new Projection(Database).CatchUpAsync(cancellation);
        var targets = Context.Settings.Targets;
        foreach (var target in targets)
        {
            await Database.WriteAsync(
                WriteLock.Delivery,
                session => new TargetRegistration(session, targets, Context.Clock.GetUtcNow()).RegisterAsync(target),
                cancellation
            );
        }
    }
}
