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
        Client = new(new Exchange(new LocalChannel(Ingress.Task), TimeSpan.FromSeconds(30), waitWhileBusy: true), "host");
    }

    /// <summary>Submits and queries from inside this process.</summary>
    public DtrClient Client { get; }

    /// <summary>Why the node cannot take records now, or null if it can.</summary>
    public string? NotReady => Surroundings.Vitals.NotReady;

    internal Config Config { get; }

    internal Endpoints Endpoints { get; }

    internal Database Database { get; }

    internal Surroundings Surroundings { get; }

    internal TaskCompletionSource<IActorRef> Ingress { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <exception cref="DtrException">A setting, the port or the database is not usable.</exception>
    public static async Task<DtrNode> OpenAsync(DtrNodeOptions options, CancellationToken cancellationToken = default)
    {
        var config = options.ConfigFile is null ? Config.Empty : Hocon.Load(options.ConfigFile);
        var root = Section.Root(config, Hocon.Embedded("dtr.conf"));
        var settings = NodeSettings.Read(root.Child("dtr"));
        root.Child("dtr").RejectUnknownKeys();
        if (root.Keys.FirstOrDefault(key => key is not ("dtr" or "akka")) is { } stray)
        {
            throw root.Invalid(stray, "is unknown. Settings go under dtr, or under akka");
        }

        var endpoints = Endpoints.Of(options);
        var database = await SqliteDatabase.OpenAsync(options.DataFolder ?? "dtr-data", cancellationToken);
        try
        {
            Ports.EnsureFree("--listen", endpoints.Listen);
        }
        catch (DtrException)
        {
            await database.DisposeAsync();
            throw;
        }

        var vitals = new Vitals(options.Clock);
        return new(config, endpoints, database, new(settings, options.Clock, vitals, new(vitals)));
    }

    public ValueTask DisposeAsync()
    {
        Surroundings.Metrics.Dispose();
        return Database.DisposeAsync();
    }
}
