using Dtr.Core.Subjects;
using Dtr.Harness.Processes;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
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
    public static async Task<MartenStore> OpenAsync(TestDatabase database)
    {
        var settings = PostgresUrl.Parse(database.Url);
        (settings.MaxPoolSize, settings.Timeout, settings.MaxAutoPrepare) = (32, 60, 50);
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
        await marten.SubmitAsync(Workload.Leaver("first", DateTimeOffset.UnixEpoch));
        return marten;
    }

    public Task<double> LoadAsync(IEnumerable<FactRecord[]> subjects, int subjectsPerTransaction) =>
        Report.SecondsAsync(() =>
            Parallel.ForEachAsync(
                subjects.Chunk(subjectsPerTransaction),
                new ParallelOptions { MaxDegreeOfParallelism = subjectsPerTransaction == 1 ? 32 : 8 },
                async (chunk, _) => await SubmitAsync(chunk)
            )
        );

    /// <summary>One transaction.</summary>
    public async Task SubmitAsync(params FactRecord[][] subjects)
    {
        await using var session = store.LightweightSession();
        var ids = Array.ConvertAll(subjects, records => records[0].Subject);
        var streams = (
            ids is [var only]
                ? await session.Events.FetchStreamAsync(only)
                : await session.Events.QueryAllRawEvents().Where(stored => stored.StreamKey.IsOneOf(ids)).ToListAsync()
        ).ToLookup(stored => stored.StreamKey);

        foreach (var (id, records) in ids.Zip(subjects))
        {
            var (subject, version) = (new Subject(id), 0L);
            foreach (var stored in streams[id].OrderBy(stored => stored.Version))
            {
                subject.Apply(Protocol.Wire.Entry.Parser.ParseFrom(((Journaled)stored.Data).Entry).ToModel());
                version = stored.Version;
            }

            var journaled = new Journaled(
                subject.Decide(new(1, "bench", records), DateTimeOffset.UtcNow).Entry.ToWire().ToByteArray()
            );
            _ =
                version == 0
                    ? session.Events.StartStream(id, journaled)
                    : session.Events.Append(id, version + 1, journaled);
        }

        await session.SaveChangesAsync();
    }

    public ValueTask DisposeAsync() => store.DisposeAsync();
}
