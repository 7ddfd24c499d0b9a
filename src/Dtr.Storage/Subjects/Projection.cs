using Dtr.Core.Subjects;
using Dtr.Storage.Databases;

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
    public async Task<int> StepAsync(CancellationToken cancellation)
    {
        if (await database.ReadAsync(PendingTable.OldestAsync, cancellation) is null)
        {
            return 0;
        }

        return await database.WriteAsync(WriteLock.Projection, ProjectBatchAsync, cancellation);
    }

    /// <summary>Returns once everything that was acknowledged before the call is in the derived tables.</summary>
    public async Task CatchUpAsync(CancellationToken cancellation)
    {
        if (await database.ReadAsync(PendingTable.NewestAsync, cancellation) is not { } newest)
        {
            return;
        }

        while (await database.ReadAsync(PendingTable.OldestAsync, cancellation) <= newest)
        {
            await database.WriteAsync(WriteLock.Projection, ProjectBatchAsync, cancellation);
        }
    }

    // One subject's entries are in order: each was written only after the one before it had committed.
    private static async Task<int> ProjectBatchAsync(Session session)
    {
        var pending = await PendingTable.ReadAsync(session, BatchRows, BatchBytes);
        await SetAsideContradictionsAsync(session, pending);
        var entries = pending.Entries.ConvertAll(row => row.Entry);

        await ProjectMendsAsync(session, entries);
        await ProjectSubjectsAsync(session, entries);
        await ProjectScheduleAsync(session, entries);
        await ChangeTable.AppendAsync(session, [.. entries.Select(entry => entry.Change).OfType<Change>()]);

        // A damaged row sets its subject aside, and holds up nobody else.
        await DamageTable.AddAsync(session, pending.Damaged);
        await PendingTable.DeleteAsync(session, [.. pending.Orderings]);
        return pending.Orderings.Count;
    }

    // A subject that announces a version for the second time has lost the row that first did. To write over that change
    // would hide the new one from everyone who has read the old.
    private static async Task SetAsideContradictionsAsync(Session session, PendingBatch pending)
    {
        var changes = pending.Entries.Select(row => row.Entry.Change).OfType<Change>().ToList();
        var contradicted = await ChangeTable.ContradictedAsync(session, changes);
        var rows = pending.Entries.FindAll(Contradicts);
        pending.Damaged.AddRange(rows.Select(row => new RowKey(row.Entry.Subject, row.SequenceNumber)));
        pending.Entries.RemoveAll(Contradicts);

        bool Contradicts(PendingEntry row) =>
            row.Entry.Change is { } change && contradicted.Contains(SubjectVersion.Of(change));
    }

    // A mend states its subject's whole schedule.
    private static async Task ProjectMendsAsync(Session session, List<Entry> entries)
    {
        foreach (var entry in entries.Where(entry => entry.Mend is not null))
        {
            await ScheduleTable.DeleteAllOfAsync(session, entry.Subject);
            await DamageTable.MarkMendedAsync(session, entry.Subject);
        }
    }

    private static Task ProjectSubjectsAsync(Session session, List<Entry> entries)
    {
        var rows = new Dictionary<string, SubjectRow>();
        foreach (var entry in entries)
        {
            if (entry.Change is null && rows.TryGetValue(entry.Subject, out var earlier))
            {
                rows[entry.Subject] = earlier with { Horizon = entry.Horizon };
            }
            else
            {
                rows[entry.Subject] = SubjectRow.Of(entry.Subject, entry.Horizon, entry.Change);
            }
        }

        return SubjectTable.UpsertAsync(session, rows.Values);
    }

    private static async Task ProjectScheduleAsync(Session session, List<Entry> entries)
    {
        var removed = new HashSet<FactKey>();
        var added = new Dictionary<FactKey, ScheduledAction>();
        foreach (var entry in entries)
        {
            if (entry.Mend is not null)
            {
                added = added.Where(earlier => earlier.Key.Subject != entry.Subject).ToDictionary();
            }

            foreach (var factId in entry.Unscheduled)
            {
                var fact = new FactKey(entry.Subject, factId);
                added.Remove(fact);
                removed.Add(fact);
            }

            foreach (var action in entry.Scheduled)
            {
                var fact = FactKey.Of(action);
                removed.Remove(fact);
                added[fact] = action;
            }
        }

        await ScheduleTable.DeleteAsync(session, removed);
        await ScheduleTable.UpsertAsync(session, added.Values);
    }
}
