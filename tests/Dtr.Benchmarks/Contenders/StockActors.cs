using System.Collections.Immutable;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Hosting;
using Akka.Hosting;
using Akka.Persistence;
using Akka.Persistence.Journal;
using Akka.Persistence.Sql.Hosting;
using Akka.Remote.Hosting;
using Dtr.Actors.Subjects;
using Dtr.Core.Subjects;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Dtr.Benchmarks.Contenders;

/// <summary>
/// A plain sharded persistent actor with the product's core and serializer. It is spared remoting, validation, timers
/// and the derived tables.
/// </summary>
internal static class StockActors
{
    private const int SubjectsInFlight = 500;
    private const string Quiet = "akka { stdout-loglevel = OFF, coordinated-shutdown.exit-clr = off }";

    private static readonly TimeSpan AskTimeout = TimeSpan.FromMinutes(2);

    private static readonly string NoJournalSettings = $$"""
        akka.persistence {
          max-concurrent-recoveries = 1000
          snapshot-store.plugin = akka.persistence.no-snapshot-store
          journal.plugin = nothing
        }
        nothing {
          class = "{{typeof(NoJournal).AssemblyQualifiedName}}"
          plugin-dispatcher = akka.actor.default-dispatcher
          replay-filter.mode = off
        }
        """;

    /// <summary>Akka.Persistence.Sql with its defaults and its snapshot store.</summary>
    public static Task<double> OnSqliteAsync(string file, List<FactRecord[]> subjects) =>
        LoadAsync(subjects, akka => akka.WithSqlPersistence($"Data Source={file}", LinqToDB.ProviderName.SQLiteMS));

    public static Task<double> WithNoJournalAsync(List<FactRecord[]> subjects) =>
        LoadAsync(subjects, akka => akka.AddHocon(NoJournalSettings, HoconAddMode.Prepend));

    /// <summary>Returns the seconds that it took.</summary>
    private static async Task<double> LoadAsync(
        List<FactRecord[]> subjects,
        Action<AkkaConfigurationBuilder> addPersistence
    )
    {
        using var host = BuildHost(addPersistence);
        await host.StartAsync();
        var cluster = Cluster.Get(host.Services.GetRequiredService<ActorSystem>());
        await cluster.JoinAsync(cluster.SelfAddress);
        var region = host.Services.GetRequiredService<ActorRegistry>().Get<Person>();

        // So that starting the journal and the shard coordinator is not timed.
        await SendAsync(Workload.Leaver("first", DateTimeOffset.UnixEpoch), CancellationToken.None);

        var inFlight = new ParallelOptions { MaxDegreeOfParallelism = SubjectsInFlight };
        var seconds = await Report.SecondsAsync(() => Parallel.ForEachAsync(subjects, inFlight, SendAsync));
        await host.StopAsync();
        return seconds;

        async ValueTask SendAsync(FactRecord[] records, CancellationToken cancellation)
        {
            var submit = new Submit(records[0].Subject, Workload.Submission(records));
            await region.Ask<IReadOnlyList<RecordResult>>(submit, AskTimeout, cancellation);
        }
    }

    private static IHost BuildHost(Action<AkkaConfigurationBuilder> addPersistence)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Services.AddAkka("stock", akka =>
        {
            AddShardedPeople(akka);
            addPersistence(akka);
        });
        return builder.Build();
    }

    private static void AddShardedPeople(AkkaConfigurationBuilder akka)
    {
        var sharding = new ShardOptions
        {
            StateStoreMode = Akka.Cluster.Sharding.StateStoreMode.DData,
            PassivateIdleEntityAfter = TimeSpan.FromSeconds(15),
        };
        akka.AddHocon(Quiet, HoconAddMode.Prepend)
            .ConfigureLoggers(log => log.ClearLoggers().AddLoggerFactory())
            .WithRemoting("127.0.0.1", 0)
            .WithClustering()
            .WithCustomSerializer("entries", [typeof(Entry)], system => new SubjectSerializer(system))
            .WithShardRegion<Person>("people", id => Props.Create<Person>(id), new SubjectExtractor(), sharding);
    }

    public sealed class Person : ReceivePersistentActor
    {
        public Person(string id)
        {
            PersistenceId = id;
            var subject = new Subject(id);
            Recover<Entry>(subject.Apply);
            Command<Submit>(submit =>
            {
                var decision = subject.Decide(submit.Submission, DateTimeOffset.UtcNow);
                Persist(decision.Entry, entry =>
                {
                    subject.Apply(entry);
                    Sender.Tell(decision.Results);
                });
            });
        }

        public override string PersistenceId { get; }
    }

    public sealed class NoJournal : AsyncWriteJournal
    {
        public override Task<long> ReadHighestSequenceNrAsync(
            string persistenceId,
            long fromSequenceNr,
            CancellationToken cancellationToken
        ) => Task.FromResult(0L);

        public override Task ReplayMessagesAsync(
            IActorContext context,
            string persistenceId,
            long fromSequenceNr,
            long toSequenceNr,
            long max,
            Action<IPersistentRepresentation> recoveryCallback
        ) => Task.CompletedTask;

        protected override Task<IImmutableList<Exception>> WriteMessagesAsync(
            IEnumerable<AtomicWrite> messages,
            CancellationToken cancellationToken
        ) => Task.FromResult<IImmutableList<Exception>>(null);

        protected override Task DeleteMessagesToAsync(
            string persistenceId,
            long toSequenceNr,
            CancellationToken cancellationToken
        ) => Task.CompletedTask;
    }
}
