using Dtr.Core.Subjects;
using Dtr.Harness.Processes;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Google.Protobuf;
using JasperFx;
using JasperFx.Events;
using Marten;

namespace Dtr.Benchmarks.Contenders;

/// <summary>One command's outcome, as the product stores it.</summary>
public sealed record Journaled(byte[] Entry);

/// <summary>
/// The same read, reconcile and append on Marten, as its docs advise for speed: quick appends, lightweight sessions and
/// a schema made beforehand. It is spared remoting, validation, timers and the derived tables.
/// </summary>
internal sealed class MartenStore(DocumentStore store) : IAsyncDisposable
{
    private const int Connections = 32;
    private const int BatchWriters = 8;

    public static async Task<MartenStore> OpenAsync(TestDatabase database)
    {
        var settings = PostgresUrl.Parse(database.Url);
        settings.MaxPoolSize = Connections;
        settings.Timeout = 60;
        settings.MaxAutoPrepare = 50;

        var store = DocumentStore.For(options =>
        {
            options.Connection(settings.ConnectionString);
            options.AutoCreateSchemaObjects = AutoCreate.None;
            options.DisableNpgsqlLogging = true;
            options.Events.StreamIdentity = StreamIdentity.AsString;
            options.Events.AppendMode = EventAppendMode.Quick;
            options.Events.AddEventType<Journaled>();
        });

        await store.Storage.ApplyAllConfiguredChangesToDatabaseAsync(AutoCreate.CreateOrUpdate);
        var marten = new MartenStore(store);

        // So that what Marten does on first use is not timed.
        await marten.SubmitAsync(Workload.Leaver("first", DateTimeOffset.UnixEpoch));
        return marten;
    }

    /// <summary>Returns the seconds that it took.</summary>
    public Task<double> LoadAsync(IEnumerable<FactRecord[]> subjects, int subjectsPerTransaction)
    {
        var transactions = subjects.Chunk(subjectsPerTransaction);
        var writers = new ParallelOptions
        {
            MaxDegreeOfParallelism = subjectsPerTransaction == 1 ? Connections : BatchWriters,
        };
        return Report.SecondsAsync(() =>
            Parallel.ForEachAsync(transactions, writers, async (chunk, _) => await SubmitAsync(chunk))
        );
    }

    /// <summary>One transaction.</summary>
    public async Task SubmitAsync(params FactRecord[][] subjects)
    {
        await using var session = store.LightweightSession();
        var ids = Array.ConvertAll(subjects, records => records[0].Subject);
        var events = await ReadStreamsAsync(session, ids);
        var streams = events.ToLookup(stored => stored.StreamKey);
        foreach (var (id, records) in ids.Zip(subjects))
        {
            Append(session, id, streams[id], records);
        }

        await session.SaveChangesAsync();
    }

    public ValueTask DisposeAsync() => store.DisposeAsync();

    private static Task<IReadOnlyList<IEvent>> ReadStreamsAsync(IDocumentSession session, string[] ids)
    {
        if (ids is [var only])
        {
            return session.Events.FetchStreamAsync(only);
        }

        return session.Events.QueryAllRawEvents().Where(stored => stored.StreamKey.IsOneOf(ids)).ToListAsync();
    }

    private static void Append(IDocumentSession session, string id, IEnumerable<IEvent> stream, FactRecord[] records)
    {
        var subject = new Subject(id);
        var version = 0L;
        foreach (var stored in stream.OrderBy(stored => stored.Version))
        {
            var bytes = ((Journaled)stored.Data).Entry;
            subject.Apply(Protocol.Wire.Entry.Parser.ParseFrom(bytes).ToModel());
            version = stored.Version;
        }

        var decision = subject.Decide(Workload.Submission(records), DateTimeOffset.UtcNow);
        var journaled = new Journaled(decision.Entry.ToWire().ToByteArray());
        if (version == 0)
        {
            session.Events.StartStream(id, journaled);
        }
        else
        {
            session.Events.Append(id, version + 1, journaled);
        }
    }
}
