using Dtr.Core.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Operations;

/// <summary>
/// Compares the derived tables with what the core makes of the journal, and can mend them. It works a page at a time
/// under the projection lock, so the node keeps running and no table is ever empty halfway.
/// </summary>
internal sealed class Audit(Session session, SubjectRange range, bool repair)
{
    public const string Journal = "journal";
    private readonly List<Wire.Difference> _differences = [];

    public static Task<Wire.AuditPage> PageAsync(
        Database database,
        string after,
        bool repair,
        CancellationToken cancellation
    ) =>
        database.WriteAsync(
            WriteLock.Projection,
            async session =>
            {
                var page = await JournalTable.PageAsync(session, after, projectedOnly: true);
                var audit = new Audit(session, new(after, page.Last), repair);
                await audit.CheckAsync(page.Subjects);
                var result = new Wire.AuditPage
                {
                    Subjects = page.Subjects.Count,
                    Differences = { audit._differences },
                };
                if (page.Last is not null)
                {
                    result.Next = page.Last;
                }

                return result;
            },
            cancellation
        );

    private async Task CheckAsync(List<SubjectJournal> journals)
    {
        var (subjects, schedule, changes) = (new List<SubjectRow>(), new List<ScheduledAction>(), new List<Change>());
        foreach (var journal in journals)
        {
            var horizon = journal.Entries[^1].Horizon;
            var state = journal.StateAt(horizon);
            var announced = journal.Entries.Select(entry => entry.Change).OfType<Change>().ToList();
            CheckJournal(state, announced);
            subjects.Add(SubjectRow.Of(journal.Subject, horizon, announced.LastOrDefault()));
            schedule.AddRange(state.Scheduled);
            changes.AddRange(announced.DistinctBy(change => change.Version));
        }

        await CheckSubjectsAsync(subjects);
        await CheckScheduleAsync(schedule);
        await CheckChangesAsync(changes);
    }

    private void CheckJournal(SubjectState state, List<Change> announced)
    {
        if (announced.Where((change, index) => change.Version != index + 1).Any())
        {
            Note(state.Subject, Journal, "its versions have a gap or a repeat");
        }

        if ((announced.LastOrDefault()?.State ?? State.Initial) != state.State)
        {
            Note(state.Subject, Journal, "its last change is not the state that its records give");
        }
    }

    private async Task CheckSubjectsAsync(List<SubjectRow> expected)
    {
        var found = await SubjectTable.RangeAsync(session, range);
        var (wrong, stray) = Compare(
            "subjects",
            expected.ToDictionary(row => (row.Subject, "its row")),
            found.ToDictionary(row => (row.Subject, "its row"))
        );
        await SubjectTable.DeleteAsync(session, [.. stray.Concat(wrong).Select(row => row.Subject)]);
        await SubjectTable.UpsertAsync(session, wrong);
    }

    private async Task CheckScheduleAsync(List<ScheduledAction> expected)
    {
        var found = await ScheduleTable.RangeAsync(session, range);
        var (wrong, stray) = Compare("schedule", expected.ToDictionary(Key), found.ToDictionary(Key));
        await ScheduleTable.DeleteAsync(session, [.. stray.Select(action => (action.Subject, action.FactId))]);
        await ScheduleTable.UpsertAsync(session, wrong);

        static (string, string) Key(ScheduledAction action) => (action.Subject, $"fact \"{action.FactId}\"");
    }

    private async Task CheckChangesAsync(List<Change> changes)
    {
        var expected = changes.Select(change => (change.Subject, change.Version, Change: ChangeTable.Encode(change)));
        var (wrong, stray) = Compare("changes", Keyed(expected), Keyed(await ChangeTable.RangeAsync(session, range)));
        await ChangeTable.DeleteAsync(session, [.. stray.Select(row => (row.Subject, row.Version))]);
        await ChangeTable.AppendAsync(
            session,
            [
                .. changes.IntersectBy(wrong.Select(row => (row.Subject, row.Version)), change =>
                    (change.Subject, change.Version)
                ),
            ]
        );

        static Dictionary<(string, string), (string Subject, long Version, string Content)> Keyed(
            IEnumerable<(string Subject, long Version, byte[] Change)> rows
        ) =>
            rows.ToDictionary(
                row => (row.Subject, $"version {row.Version}"),
                row => (row.Subject, row.Version, Convert.ToBase64String(row.Change))
            );
    }

    /// <summary>Notes every difference. Returns the rows to write and to delete, which are none unless repairing.</summary>
    private (List<T> Wrong, List<T> Stray) Compare<T>(
        string table,
        Dictionary<(string Subject, string Name), T> expected,
        Dictionary<(string Subject, string Name), T> found
    )
        where T : IEquatable<T>
    {
        var wrong = expected
            .Where(row => !found.TryGetValue(row.Key, out var other) || !row.Value.Equals(other))
            .ToList();
        var stray = found.Where(row => !expected.ContainsKey(row.Key)).ToList();
        wrong.ForEach(row =>
            Note(
                row.Key.Subject,
                table,
                $"{row.Key.Name} {(found.ContainsKey(row.Key) ? "differs from the journal" : "is missing")}"
            )
        );
        stray.ForEach(row => Note(row.Key.Subject, table, $"{row.Key.Name} is not in the journal"));
        return repair ? (wrong.ConvertAll(row => row.Value), stray.ConvertAll(row => row.Value)) : ([], []);
    }

    private void Note(string subject, string table, string detail) =>
        _differences.Add(
            new()
            {
                Subject = subject,
                Table = table,
                Detail = detail,
            }
        );
}
