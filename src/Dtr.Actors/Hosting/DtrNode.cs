using Akka.Actor;
using Akka.Configuration;
using Dtr.Actors.Health;
using Dtr.Actors.Hosting;
using Dtr.Actors.Membership;
using Dtr.Actors.Requests;
using Dtr.Client;
using Dtr.Client.Remoting;
using Dtr.Protocol.Remoting;
using Dtr.Settings;
using Dtr.Storage.Accounts;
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

    private DtrNode(Config config, Endpoints endpoints, Database database, NodeContext context)
    {
        (Config, Endpoints, Database, Context) = (config, endpoints, database, context);
        MemberRegistration = database is SqliteDatabase ? null : new(database, context.Clock);
        Client = new(
            new RequestSender(new LocalChannel(Ingress.Task), TimeSpan.FromSeconds(30), waitWhileBusy: true),
            "host"
        );
    }

    /// <summary>Submits and queries from inside this process.</summary>
    public DtrClient Client { get; }

    /// <summary>Why the node cannot take records now, or null if it can.</summary>
    public string? NotReady => Context.Health.NotReady;

    internal Config Config { get; }

    internal Endpoints Endpoints { get; }

    internal Database Database { get; }

    internal NodeContext Context { get; }

    internal MemberRegistration? MemberRegistration { get; }

    /// <summary>None if this node starts the cluster.</summary>
    internal IReadOnlyList<NodeAddress> Seeds { get; private set; } = [];

    internal TaskCompletionSource<IActorRef> Ingress { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>On PostgreSQL, this waits until the node can either join the running cluster or start one.</summary>
    /// <exception cref="DtrException">A setting, the port or the database is not usable, or the database is another cluster's.</exception>
    public static async Task<DtrNode> OpenAsync(DtrNodeOptions options, CancellationToken cancellationToken = default)
    {
        var config = options.ConfigFile is null ? Config.Empty : Hocon.Load(options.ConfigFile);
        var root = Section.Root(config, Hocon.Embedded("dtr.conf"));
        var settings = NodeSettings.Read(root.Child("dtr"));
        options.ReadHostSettings?.Invoke(root.Child("dtr"));
        root.Child("dtr").RejectUnknownKeys();
        if (root.Keys.FirstOrDefault(key => key is not ("dtr" or "akka")) is { } stray)
        {
            throw root.Invalid(stray, "is unknown. Settings go under dtr, or under akka");
        }

        var endpoints = Endpoints.Of(options);
        Database database = options switch
        {
            { Database: not null, DataFolder: not null } => throw new DtrException(
                "Give --data for SQLite or --database for PostgreSQL, not both."
            ),
            { Database: { } url } => await PostgresDatabase.OpenAsync(url, cancellationToken),
            { DataFolder: "" } => throw new DtrException("--data is empty. Name a folder."),
            _ => await SqliteDatabase.OpenAsync(options.DataFolder ?? SqliteDatabase.DefaultFolder, cancellationToken),
        };
        var health = new NodeHealth(options.Clock);
        var node = new DtrNode(config, endpoints, database, new(settings, options.Clock, health, new(health)));
        try
        {
            Ports.EnsureFree("--listen", endpoints.Listen);
            node.Seeds = node.MemberRegistration is null
                ? []
                : await new ClusterBootstrap(endpoints, database, node.MemberRegistration, health).FindSeedsAsync(
                    options.OnWaiting,
                    cancellationToken
                );
            await node.RegisterTargetsAsync(cancellationToken);
            return node;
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
        await (MemberRegistration?.SignOffAsync() ?? Task.CompletedTask);
        await Database.DisposeAsync();
    }

    // Before any record is taken, so that a new webhook's "from now" misses none.
    private async Task RegisterTargetsAsync(CancellationToken cancellation)
    {
        foreach (var target in Context.Settings.Targets)
        {
            var catchUp =
                target.Scim is null ? CatchUp.Done
                : target.Scim.CatchesUp ? CatchUp.Due
                : CatchUp.WaitsForPerson;
            await new Projection(Database).CatchUpAsync(cancellation);
            await Database.WriteAsync(
                WriteLock.Delivery,
                session => TargetTable.RegisterAsync(session, target.Name, target.Fingerprint, catchUp),
                cancellation
            );
        }
    }
}
