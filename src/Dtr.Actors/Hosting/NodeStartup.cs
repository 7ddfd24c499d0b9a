using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Persistence;
using Dtr.Actors.Accounts;
using Dtr.Actors.Health;
using Dtr.Actors.Journal;
using Dtr.Actors.Remoting;
using Dtr.Actors.Sources;
using Dtr.Actors.Subjects;
using Dtr.Protocol.Remoting;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Hosting;

/// <summary>Starts a node's actors, and then joins the cluster. Their names are addresses that peers know.</summary>
internal sealed class NodeStartup(ActorSystem system, DtrNode node)
{
    private readonly Database _database = node.Database;
    private readonly NodeContext _context = node.Context;

    public void Run()
    {
        if (system.Name != DtrNode.SystemName)
        {
            throw new DtrException(
                $"The actor system is named \"{system.Name}\". "
                    + $"Clients dial \"{DtrNode.SystemName}\": use DtrNode.SystemName."
            );
        }

        WarmUpJournal();
        var subjects = StartSubjects();
        StartSingletons(subjects);
        StartTakingRequests(subjects);
        StartSources();
        StartMonitoring();
        JoinCluster();
    }

    private void WarmUpJournal()
    {
        var journal = Persistence.Instance.Apply(system).JournalFor(GroupingJournal.PluginId);
        journal.Tell(new GroupingJournal.WarmUp());
    }

    private IActorRef StartSubjects()
    {
        var sharding = ClusterSharding.Get(system);
        var settings = ClusterShardingSettings.Create(system);
        return sharding.Start(
            "subjects",
            subject => SubjectActor.Props(subject, _context),
            settings,
            new SubjectExtractor(),
            sharding.DefaultShardAllocationStrategy(settings),
            Stop.Instance
        );
    }

    private void StartSingletons(IActorRef subjects)
    {
        var projection = new Projection(_database);
        StartSingleton("projector", Props.Create(() => new Projector(projection, _context.Health)));
        StartSingleton("waker", Props.Create(() => new Waker(_database, subjects, _context)));
        StartSingleton("deliverer", Props.Create(() => new Deliverer(_database, _context)));
    }

    private void StartSingleton(string name, Props props)
    {
        var settings = ClusterSingletonManagerSettings.Create(system);
        system.ActorOf(ClusterSingletonManager.Props(props, PoisonPill.Instance, settings), name);
    }

    private void StartTakingRequests(IActorRef subjects)
    {
        var gateway = system.ActorOf(Props.Create(() => new SubjectGateway(subjects, _context)), "gateway");
        var features = new NodeFeatures(system, _database, gateway, _context);
        var router = new RequestRouter(features);
        var handler = system.ActorOf(Props.Create(() => new RemotingHandler(router)), NodeAddress.HandlerName);
        node.Started(features, handler);
    }

    private void StartSources()
    {
        foreach (var source in _context.Settings.Sources)
        {
            var role = SourceRoles.Of(source);
            var settings = ClusterSingletonManagerSettings.Create(system).WithRole(role);
            var runner = Props.Create(() => new SourceRunner(source, _database, node.Features, _context));
            system.ActorOf(ClusterSingletonManager.Props(runner, new SourceRunner.HandOver(), settings), role);
        }
    }

    private void StartMonitoring()
    {
        _context.Health.MembershipTrouble = MembershipTrouble(Cluster.Get(system), CoordinatedShutdown.Get(system));

        var targets = new TargetStatusReader(_database, _context.Settings.Targets);
        system.ActorOf(Props.Create(() => new TargetStatusPoller(targets, _context.Health)), "target-status");
        system.ActorOf(
            Props.Create(() => new DatabaseMonitor(_database.Reserved, node.Registration, _context)),
            "database-monitor"
        );
        system.ActorOf(Props.Create(() => new ClusterMonitor(_context)), "cluster-monitor");
        system.ActorOf(Props.Create(() => new ProblemLog(_context.Health)), "problem-log");
    }

    private static Func<string?> MembershipTrouble(Cluster cluster, CoordinatedShutdown shutdown) =>
        () =>
        {
            if (shutdown.ShutdownReason is not null)
            {
                return "the node is stopping";
            }

            return cluster.SelfMember.Status == MemberStatus.Up ? null : "the node has not joined its cluster yet";
        };

    private void JoinCluster()
    {
        var cluster = Cluster.Get(system);
        if (node.Seeds.Count == 0)
        {
            cluster.Join(cluster.SelfAddress);
        }
        else
        {
            cluster.JoinSeedNodes(node.Seeds.Select(seed => seed.SeenFrom(system)));
        }
    }
}
