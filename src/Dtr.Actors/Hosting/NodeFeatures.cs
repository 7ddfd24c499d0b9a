using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Dtr.Actors.Accounts;
using Dtr.Actors.Imports;
using Dtr.Actors.Operations;
using Dtr.Actors.Requests;
using Dtr.Actors.Subjects;
using Dtr.Client.Remoting;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Hosting;

/// <summary>All that a running node can be asked. HTTP routes and the remoting handler call the same classes.</summary>
internal sealed class NodeFeatures
{
    private static readonly TimeSpan ImportPatience = TimeSpan.FromSeconds(30);

    private readonly Parts _parts;

    /// <summary>These refuse at once what they cannot do. See <see cref="WithRetries"/>.</summary>
    public NodeFeatures(ActorSystem system, Database database, IActorRef gateway, NodeContext node)
        : this(new Parts(system, database, gateway, node, new LoadLimiter(node), new SourceTurns()), retries: null) { }

    private NodeFeatures(Parts parts, RetryPolicy? retries)
    {
        _parts = parts;
        var (system, database, gateway, node, limiter, turns) = parts;
        var ingress = new Ingress(limiter, node.Health, Logging.GetLogger(system, typeof(Ingress)), retries);
        var projection = new Projection(database);
        var journals = new JournalReader(database);

        SetAside = new SetAsideCommands(ingress, database, projection, gateway, node);
        Commands = new SubjectCommands(ingress, journals, SetAside, new AccountRechecks(database, node), gateway, node);
        Subjects = new SubjectQueries(ingress, journals, node.Clock);
        People = new PeopleQueries(ingress, database, projection, node.Clock);
        Feed = new FeedQueries(ingress, database, projection);
        ImportLog = new ImportLog(ingress, database, node);
        Imports = new ImportStore(ingress, database, Commands, ImportLog, node);
        Sources = retries is null
            ? WithRetries(ImportPatience, waitsWhileBusy: true).Sources
            : new SourceImports(Imports, turns, node);
        Targets = new TargetOperations(ingress, database, projection, node.Settings.Targets);
        Deliveries = new DeliveryQueries(ingress, database, projection, node.Settings.Targets);
        Accounts = new AccountQueries(ingress, database, projection, node.Settings.Targets);
        Links = new AccountCommands(ingress, database, projection, node);
        Status = new StatusQueries(ingress, database, Cluster.Get(system), node.Health);
        Maintenance = new Maintenance(ingress, database, projection, gateway, node);
    }

    public SubjectCommands Commands { get; }

    public SetAsideCommands SetAside { get; }

    public SubjectQueries Subjects { get; }

    public PeopleQueries People { get; }

    public FeedQueries Feed { get; }

    public ImportStore Imports { get; }

    public ImportLog ImportLog { get; }

    /// <summary>It always retries.</summary>
    public SourceImports Sources { get; }

    public TargetOperations Targets { get; }

    public DeliveryQueries Deliveries { get; }

    public AccountQueries Accounts { get; }

    public AccountCommands Links { get; }

    public StatusQueries Status { get; }

    public Maintenance Maintenance { get; }

    /// <summary>The same features under the same limits, for a caller that has no other node to turn to.</summary>
    public NodeFeatures WithRetries(TimeSpan timeout, bool waitsWhileBusy) =>
        new(_parts, new RetryPolicy(timeout, waitsWhileBusy));

    private sealed record Parts(
        ActorSystem System,
        Database Database,
        IActorRef Gateway,
        NodeContext Node,
        LoadLimiter Limiter,
        SourceTurns Turns
    );
}
