using Dtr.Core.Operations;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Storage.Operations;

/// <summary>
/// Compares the derived tables with what the core makes of the journal, and can mend them. It works a page at a time
/// under the projection lock, so the node keeps running and no table is ever empty halfway.
/// </summary>
internal sealed class Audit(Session session, DerivedRows derived, bool repair)
{
    private readonly List<Difference> _differences = [];

    // Nothing can be said of these subjects' derived rows, so they are left as they are.
    private readonly HashSet<string> _setAside = [];

    // The version with which a subject was last mended. Its earlier changes stay as the feed has them.
    private readonly Dictionary<string, long> _mendedAt = [];

    public static Task<AuditPage> PageAsync(
        Database database,
        string after,
        bool repair,
        CancellationToken cancellation
    ) => database.WriteAsync(WriteLock.Projection, session => PageAsync(session, after, repair), cancellation);

    private static async Task<AuditPage> PageAsync(Session session, string after, bool repair)
    {
        var page = await JournalTable.PageAsync(session, after, projectedOnly: true);
        var range = new SubjectRange(after, page.Last);
        var derived = new DerivedRows(
            await SubjectTable.RangeAsync(session, range),
            await ScheduleTable.RangeAsync(session, range),
            await ChangeTable.RangeAsync(session, range)
        );
        var audit = new Audit(session, derived, repair);
        await audit.CheckAsync(page.Subjects);
        return new AuditPage(page.Subjects.Count, audit._differences, page.Last);
    }

    private static RowName NameOf(SubjectRow row) => new(row.Subject, "its row");

    private static RowName NameOf(ScheduledAction action) => new(action.Subject, $"fact \"{action.FactId}\"");

    private static RowName NameOf(ChangeRow row) => new(row.Key.Subject, $"version {row.Key.Version}");

    private async Task CheckAsync(List<SubjectJournal> journals)
    {
        var subjects = new List<SubjectRow>();
        var schedule = new List<ScheduledAction>();
        var changes = new List<Change>();
        await DamageTable.AddAsync(session, journals);
        journals.ForEach(journal => NoteDamage(journal.Subject, journal.DamagedRows));

        var lost = LostEnds.Find(journals, derived);
        await DamageTable.AddAsync(session, lost);
        lost.ForEach(row => NoteDamage(row.Subject, [new DamagedRow(row.SequenceNumber, Readable: null)]));

        foreach (var journal in journals.Where(journal => !_setAside.Contains(journal.Subject)))
        {
            var horizon = journal.Entries[^1].Horizon;
            var state = journal.StateAt(horizon);
            var announced = ChangesSinceMend(journal);
            CheckJournal(state, announced);

            subjects.Add(SubjectRow.Of(journal.Subject, horizon, announced.LastOrDefault()));
            schedule.AddRange(state.Scheduled);
            changes.AddRange(announced.DistinctBy(change => change.Version));
        }

        await CheckSubjectsAsync(subjects);
        await CheckScheduleAsync(schedule);
        await CheckChangesAsync(changes);
    }

    private void NoteDamage(string subject, IReadOnlyList<DamagedRow> rows)
    {
        foreach (var row in rows)
        {
            _setAside.Add(subject);
            var condition = row.Readable is null ? "is damaged or missing" : "was damaged, and can be read again";
            var detail = $"row {row.SequenceNumber} {condition}, so the subject is set aside until dtr mend";
            Note(subject, AuditedTable.Journal, detail);
        }
    }

    private List<Change> ChangesSinceMend(SubjectJournal journal)
    {
        var lastMend = journal.Entries.FindLastIndex(entry => entry.Mend is not null);
        var changes = journal.Entries.Skip(lastMend).Select(entry => entry.Change).OfType<Change>().ToList();
        if (lastMend >= 0)
        {
            _mendedAt[journal.Subject] = changes[0].Version;
        }

        return changes;
    }

    private void CheckJournal(SubjectState state, List<Change> announced)
    {
        var firstVersion = _mendedAt.GetValueOrDefault(state.Subject, 1);
        if (announced.Where((change, index) => change.Version != firstVersion + index).Any())
        {
            Note(state.Subject, AuditedTable.Journal, "its versions have a gap or a repeat");
        }

        var lastAnnounced = announced.LastOrDefault()?.State ?? State.Initial;
        if (lastAnnounced != state.State)
        {
            Note(state.Subject, AuditedTable.Journal, "its last change is not the state that its records give");
        }
    }

    private async Task CheckSubjectsAsync(List<SubjectRow> expected)
    {
        var faults = Compare(AuditedTable.Subjects, expected, derived.Subjects, NameOf);
        if (repair)
        {
            // A wrong row is deleted first, since writing a row of version 0 moves only the horizon.
            var unwanted = faults.Stray.Concat(faults.ToWrite).Select(row => row.Subject);
            await SubjectTable.DeleteAsync(session, [.. unwanted]);
            await SubjectTable.UpsertAsync(session, faults.ToWrite);
        }
    }

    private async Task CheckScheduleAsync(List<ScheduledAction> expected)
    {
        var faults = Compare(AuditedTable.Schedule, expected, derived.Schedule, NameOf);
        if (repair)
        {
            await ScheduleTable.DeleteAsync(session, faults.Stray.ConvertAll(FactKey.Of));
            await ScheduleTable.UpsertAsync(session, faults.ToWrite);
        }
    }

    private async Task CheckChangesAsync(List<Change> expected)
    {
        var found = derived.Changes.FindAll(row =>
            row.Key.Version >= _mendedAt.GetValueOrDefault(row.Key.Subject, long.MinValue)
        );
        var faults = Compare(AuditedTable.Changes, expected.ConvertAll(ChangeRow.Of), found, NameOf);
        if (repair)
        {
            await ChangeTable.DeleteAsync(session, faults.Stray.ConvertAll(row => row.Key));
            var toWrite = expected.IntersectBy(faults.ToWrite.Select(row => row.Key), SubjectVersion.Of);
            await ChangeTable.AppendAsync(session, [.. toWrite]);
        }
    }

    /// <summary>Notes every difference, and returns the rows that would mend them.</summary>
    private Faults<T> Compare<T>(AuditedTable table, List<T> expected, List<T> found, Func<T, RowName> nameOf)
        where T : IEquatable<T>
    {
        var unmatched = found.Where(row => !_setAside.Contains(nameOf(row).Subject)).ToDictionary(nameOf);
        var toWrite = new List<T>();
        foreach (var row in expected)
        {
            var name = nameOf(row);
            if (!unmatched.Remove(name, out var stored))
            {
                Note(name.Subject, table, $"{name.Row} is missing");
                toWrite.Add(row);
            }
            else if (!row.Equals(stored))
            {
                Note(name.Subject, table, $"{name.Row} differs from the journal");
                toWrite.Add(row);
            }
        }

        foreach (var name in unmatched.Keys)
        {
            Note(name.Subject, table, $"{name.Row} is not in the journal");
        }

        return new Faults<T>(toWrite, [.. unmatched.Values]);
    }

    private void Note(string subject, AuditedTable table, string detail) =>
        _differences.Add(new Difference(subject, table, detail));

    /// <summary>Tells a row from all others in its table, in words that a message can use.</summary>
    private readonly record struct RowName(string Subject, string Row);

    /// <param name="ToWrite">Rows that are missing or wrong, as they should be.</param>
    /// <param name="Stray">Rows that should not be there.</param>
    private sealed record Faults<T>(List<T> ToWrite, List<T> Stray);
}
