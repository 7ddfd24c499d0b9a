using Dtr.Core.Imports;
using Dtr.Core.Sources;
using Dtr.Intake.Sources;
using Dtr.Storage.Databases;
using Dtr.Storage.Imports;
using Dtr.Storage.Sources;

namespace Dtr.Actors.Sources;

/// <summary>Reads and writes what the database holds of one source that the node runs.</summary>
internal sealed class SourceLedger(string source, Database database, TimeProvider clock)
{
    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(15);

    public Task<ImportRun?> ApprovalAsync(CancellationToken cancellation) =>
        InTimeAsync(
            deadline => database.ReadAsync(session => RunTable.ApprovalAsync(session, source), deadline),
            cancellation
        );

    public Task<SourceStanding> ReadAsync(CancellationToken cancellation) =>
        InTimeAsync(deadline => database.ReadAsync(ReadAsync, deadline), cancellation);

    /// <summary>Begins the watch, unless a node has done so before.</summary>
    public Task BeginAsync(CancellationToken cancellation) =>
        WriteAsync(async session => await WatchTable.SetAsync(session, await WatchAsync(session)), cancellation);

    /// <param name="trouble">Null if there is none any more.</param>
    public async Task SetTroubleAsync(string? trouble, CancellationToken cancellation)
    {
        var watch = await InTimeAsync(deadline => database.ReadAsync(WatchAsync, deadline), cancellation);
        if (watch.Trouble != trouble)
        {
            await WriteAsync(session => WatchTable.SetAsync(session, watch with { Trouble = trouble }), cancellation);
        }
    }

    /// <summary>Notes that a file has been dealt with. Returns how the source stands then.</summary>
    public async Task<SourceStanding> MarkSeenAsync(SeenFile file, SourceWatch watch, CancellationToken cancellation)
    {
        await WriteAsync(session => MarkSeenAsync(session, file, watch), cancellation);
        return await ReadAsync(cancellation);
    }

    private static async Task<T> InTimeAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(LongestCall);
        return await work(deadline.Token);
    }

    private async Task WriteAsync(Func<Session, Task> write, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(LongestCall);
        await database.WriteAsync(WriteLock.Imports, write, deadline.Token);
    }

    private async Task MarkSeenAsync(Session session, SeenFile file, SourceWatch watch)
    {
        await SeenFileTable.SetAsync(session, source, file);
        await WatchTable.SetAsync(session, watch);
        var standing = await ReadAsync(session);
        if (standing.HistoryEnd(clock.GetUtcNow()) is { } historyEnd)
        {
            await SeenFileTable.ForgetBeforeAsync(session, source, historyEnd);
        }
    }

    private async Task<SourceWatch> WatchAsync(Session session)
    {
        var watches = await WatchTable.AllAsync(session);
        return watches.Find(watch => watch.Source == source) ?? new SourceWatch(source, Since: clock.GetUtcNow());
    }

    private async Task<SourceStanding> ReadAsync(Session session)
    {
        var imports = await SourceTable.AllAsync(session);
        var runs = await RunTable.BeforeAsync(session, source, id: long.MaxValue, limit: 1);
        return new SourceStanding(await WatchAsync(session))
        {
            LastImport = imports.Find(import => import.Source == source),
            LastRun = runs.FirstOrDefault(),
            Approval = await RunTable.ApprovalAsync(session, source),
            Seen = await SeenFileTable.OfAsync(session, source),
        };
    }
}
