using Dtr.Core.Formats;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Subjects;

/// <summary>
/// Turns pending journal rows into the derived tables, and deletes them from the pending table, in one transaction.
/// A row that commits late is simply pending late: there is no offset that could pass it by.
/// </summary>
internal sealed class Projection(Database database)
{
    public const int BatchRows = 2000;
    private const int BatchBytes = 16 * 1024 * 1024;

    /// <summary>Projects one batch, and returns how many rows it had.</summary>
    public async Task<int> StepAsync(CancellationToken cancellation) =>
        await OldestPendingAsync(cancellation) is null
            ? 0
            : await database.WriteAsync(WriteLock.Projection, StepAsync, cancellation);

    /// <summary>Returns once everything that was acknowledged before the call is in the derived tables.</summary>
    public async Task CatchUpAsync(CancellationToken cancellation)
    {
        var newest = await database.ReadAsync(
            session => session.NumberAsync("SELECT max(ordering) FROM dtr_pending"),
            cancellation
        );
        while (newest is not null && await OldestPendingAsync(cancellation) <= newest)
        {
            await database.WriteAsync(WriteLock.Projection, StepAsync, cancellation);
        }
    }

    public static async Task<long> BacklogAsync(Session session) =>
        await session.NumberAsync("SELECT count(*) FROM dtr_pending") ?? 0;

    private Task<long?> OldestPendingAsync(CancellationToken cancellation) =>
        database.ReadAsync(session => session.NumberAsync("SELECT min(ordering) FROM dtr_pending"), cancellation);

    private static async Task<int> StepAsync(Session session)
    {
        var (orderings, entries, bytes) = (new List<long>(), new List<Wire.Entry>(), 0L);
        await session.ScanAsync(
            $"SELECT ordering, (SELECT message FROM dtr_journal j WHERE j.ordering = p.ordering) FROM dtr_pending p ORDER BY ordering LIMIT {BatchRows}",
            row =>
            {
                orderings.Add(row.GetInt64(0));
                var message = row.Bytes(1);
                entries.Add(Wire.Entry.Parser.ParseFrom(message));
                return (bytes += message.Length) < BatchBytes;
            }
        );

        await WriteAsync(session, entries);
        await session.ExecuteEachAsync("DELETE FROM dtr_pending WHERE ordering IN ({rows})", [orderings.ToArray()]);
        return orderings.Count;
    }

    // One subject's entries are in order: each was written only after the one before it had committed.
    private static async Task WriteAsync(Session session, List<Wire.Entry> entries)
    {
        var changes = new List<Change>();
        var subjects = new Dictionary<string, (DateTimeOffset Horizon, Change? Last)>();
        var schedule = new Dictionary<(string Subject, string FactId), ScheduledAction?>();
        foreach (var entry in entries)
        {
            var change = entry.Change?.ToModel();
            if (change is not null)
            {
                changes.Add(change);
            }

            subjects[entry.Subject] = (
                Instants.FromTicks(entry.Horizon),
                change ?? subjects.GetValueOrDefault(entry.Subject).Last
            );
            foreach (var factId in entry.Unscheduled)
            {
                schedule[(entry.Subject, factId)] = null;
            }

            foreach (var action in entry.Scheduled)
            {
                schedule[(entry.Subject, action.FactId)] = action.ToModel(entry.Subject);
            }
        }

        await SubjectTable.UpsertAsync(
            session,
            [.. subjects.Select(subject => SubjectRow.Of(subject.Key, subject.Value.Horizon, subject.Value.Last))]
        );
        await ScheduleTable.DeleteAsync(
            session,
            [.. schedule.Where(fact => fact.Value is null).Select(fact => fact.Key)]
        );
        await ScheduleTable.UpsertAsync(session, [.. schedule.Values.OfType<ScheduledAction>()]);
        await ChangeTable.AppendAsync(session, changes);
    }
}
