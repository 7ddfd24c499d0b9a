using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Hosting;
using Akka.Persistence.Sql.Config;
using Dtr.Actors.Accounts;
using Dtr.Actors.Health;
using Dtr.Actors.Hosting;
using Dtr.Actors.Journal;
using Dtr.Actors.Requests;
using Dtr.Actors.Subjects;
using Dtr.Protocol.Remoting;
using Dtr.Settings;
using Dtr.Storage.Subjects;
using LinqToDB;
using LinqToDB.Data;
using LinqToDB.DataProvider.PostgreSQL;

namespace Dtr.Actors;

public static class DtrHostingExtensions
{
    /// <summary>
    /// Makes the actor system a DTR node: remoting, cluster, journal, subjects, waker, projector, delivery and ingress.
    /// The system must be named <see cref="DtrNode.SystemName"/>. Akka's JSON serializer is turned off in it.
    /// </summary>
    public static AkkaConfigurationBuilder WithDtr(this AkkaConfigurationBuilder builder, DtrNode node)
    {
        var connections = new MultiDataOptionsSetup();
        connections.AddDataOptions(
            GroupingJournal.PluginId,
            new DataOptions()
                .UseConnectionString(node.Database.Provider, node.Database.ConnectionString)
                .WithOptions<PostgreSQLOptions>(postgres =>
                    postgres with
                    {
                        BulkCopyType = BulkCopyType.ProviderSpecific,
                    }
                )
        );

        var config = node
            .Endpoints.ToConfig()
            .WithFallback(node.Config)
            .WithFallback(Hocon.Embedded("node.conf"))
            .WithFallback(RemotingConfig.Shared)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig());

        return (node.Endpoints.Certificates is { } certificates ? builder.AddSetup(certificates) : builder)
            .WithActorRefProvider(ProviderSelection.Cluster.Instance)
            .AddHocon(config, HoconAddMode.Prepend)
            .AddSetup(connections)
            .AddSetup(new JournalSetup(node.Database, node.Context.Health))
            .WithActors((system, _) => Start(system, node));
    }

    private static void Start(ActorSystem system, DtrNode node)
    {
        if (system.Name != DtrNode.SystemName)
        {
            throw new DtrException(
                $"The actor system is named \"{system.Name}\". Clients dial \"{DtrNode.SystemName}\": use DtrNode.SystemName."
            );
        }

        var (database, context, cluster) = (node.Database, node.Context, Cluster.Get(system));
        Akka.Persistence.Persistence.Instance.Apply(system)
            .JournalFor(GroupingJournal.PluginId)
            .Tell(new GroupingJournal.Rehearse());
        var projection = new Projection(database);
        var subjects = StartSubjects(system, context);
        StartSingleton(system, "projector", Props.Create(() => new Projector(projection)));
        StartSingleton(system, "waker", Props.Create(() => new Waker(database, subjects, context)));

        StartSingleton(system, "deliverer", Props.Create(() => new Deliverer(database, context)));

        var targets = new TargetQueries(database, projection, context.Settings.Targets);
        system.ActorOf(Props.Create(() => new TargetStatusPoller(targets, context.Health)), "target-watch");
        var gateway = system.ActorOf(Props.Create(() => new SubjectGateway(subjects, context)), "gateway");
        var router = new RequestRouter(
            database,
            new(database, gateway, context),
            new(database, context.Clock),
            new(database, projection),
            new(database, projection, context.Clock),
            new(database, context),
            targets,
            new(database, cluster, context.Health)
        );
        node.Ingress.SetResult(
            system.ActorOf(Props.Create(() => new Ingress(router, context)), NodeAddress.IngressName)
        );
        StartMembership(system, node);
    }

    private static void StartMembership(ActorSystem system, DtrNode node)
    {
        var (database, context, cluster, shutdown) = (
            node.Database,
            node.Context,
            Cluster.Get(system),
            CoordinatedShutdown.Get(system)
        );
        context.Health.MembershipTrouble = () =>
            shutdown.ShutdownReason is not null ? "the node is stopping"
            : cluster.SelfMember.Status != MemberStatus.Up ? "the node has not joined its cluster yet"
            : null;

        system.ActorOf(Props.Create(() => new HealthMonitor(database, node.MemberRegistration, context)), "monitor");
        if (node.Seeds.Count == 0)
        {
            cluster.Join(cluster.SelfAddress);
        }
        else
        {
            cluster.JoinSeedNodes(node.Seeds.Select(seed => seed.SeenFrom(system)));
        }
    }

    private static IActorRef StartSubjects(ActorSystem system, NodeContext context)
    {
        var (sharding, settings) = (ClusterSharding.Get(system), ClusterShardingSettings.Create(system));
        return sharding.Start(
            "subjects",
            subject => SubjectActor.Props(subject, context),
            settings,
            new SubjectExtractor(),
            sharding.DefaultShardAllocationStrategy(settings),
            Stop.Instance
        );
    }

    private static void StartSingleton(ActorSystem system, string name, Props props) =>
        system.ActorOf(
            ClusterSingletonManager.Props(props, PoisonPill.Instance, ClusterSingletonManagerSettings.Create(system)),
            name
        );
}
