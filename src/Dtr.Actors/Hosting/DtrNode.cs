using Akka.Configuration;
using Dtr.Client;

namespace Dtr.Actors;

/// <summary>
/// A node's checked settings and open database. Open it, give it to <see cref="DtrHostingExtensions.WithDtr"/>,
/// and dispose of it after the host has stopped.
/// </summary>
public sealed class DtrNode : IAsyncDisposable
{
    /// <summary>The name that the actor system must have, since it is part of the address that clients dial.</summary>
    public const string SystemName = NodeAddress.SystemName;

    private DtrNode(Config config, Endpoints endpoints, Database database, Surroundings surroundings)
    {
        (Config, Endpoints, Database, Surroundings) = (config, endpoints, database, surroundings);
        Roster = database is SqliteDatabase ? null : new(database, surroundings.Clock);
        Client = new(
            new Exchange(new LocalChannel(Ingress.Task), TimeSpan.FromSeconds(30), waitWhileBusy: true),
            "host"
        );
    }

    /// <summary>Submits and queries from inside this process.</summary>
    public DtrClient Client { get; }

    /// <summary>Why the node cannot take records now, or null if it can.</summary>
    public string? NotReady => Surroundings.Vitals.NotReady;

    internal Config Config { get; }

    internal Endpoints Endpoints { get; }

    internal Database Database { get; }

    internal Surroundings Surroundings { get; }

    internal Roster? Roster { get; }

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
        var vitals = new Vitals(options.Clock);
        var node = new DtrNode(config, endpoints, database, new(settings, options.Clock, vitals, new(vitals)));
        try
        {
            Ports.EnsureFree("--listen", endpoints.Listen);
            node.Seeds = node.Roster is null
                ? []
                : await new Joiner(endpoints, database, node.Roster, vitals).FindSeedsAsync(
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
        Surroundings.Metrics.Dispose();
        await (Roster?.SignOffAsync() ?? Task.CompletedTask);
        await Database.DisposeAsync();
    }

    // Before any record is taken, so that a new webhook's "from now" misses none.
    private async Task RegisterTargetsAsync(CancellationToken cancellation)
    {
        foreach (var target in Surroundings.Settings.Targets)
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
