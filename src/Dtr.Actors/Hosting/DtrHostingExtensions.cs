using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Hosting;
using Akka.Persistence.Sql.Config;
using Dtr.Actors.Hosting;
using Dtr.Actors.Journal;
using Dtr.Actors.Sources;
using Dtr.Protocol.Remoting;
using Dtr.Settings;
using Dtr.Storage.Databases;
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
        if (node.Endpoints.Certificates is { } certificates)
        {
            builder.AddSetup(certificates);
        }

        return builder
            .WithActorRefProvider(ProviderSelection.Cluster.Instance)
            .AddHocon(ConfigOf(node), HoconAddMode.Prepend)
            .AddSetup(JournalConnectionOf(node.Database.Reserved))
            .AddSetup(new JournalSetup(node.Database.Reserved, node.Context.Health))
            .WithActors((system, _) => new NodeStartup(system, node).Run());
    }

    private static Config ConfigOf(DtrNode node) =>
        node
            .Endpoints.ToConfig()
            .WithFallback(SourceRoles.ToConfig(node.Context.Settings.Sources, node.Config))
            .WithFallback(node.Config)
            .WithFallback(Hocon.Embedded("node.conf"))
            .WithFallback(RemotingConfig.Shared)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig());

    // The plugin uses the database's own connections, which are set up and follow a failover like all others.
    private static MultiDataOptionsSetup JournalConnectionOf(Database database)
    {
        // The plugin goes by the provider's name, and a connection factory needs the provider itself.
        var provider = DataConnection.GetDataProvider(database.Provider, connectionString: "");
        var options = new DataOptions()
            .UseProvider(database.Provider)
            .UseConnectionFactory(provider!, _ => database.CreateConnection())
            .UseInterceptor(new WarmUpInterceptor())
            .WithOptions<PostgreSQLOptions>(postgres => postgres with { BulkCopyType = BulkCopyType.ProviderSpecific });
        var setup = new MultiDataOptionsSetup();
        setup.AddDataOptions(GroupingJournal.PluginId, options);
        return setup;
    }
}
