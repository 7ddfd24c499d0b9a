using Dtr.Core.Subjects;
using Dtr.Storage.Subjects;

namespace Dtr.Storage.Operations;

/// <summary>What the derived tables hold for a range of subjects.</summary>
internal sealed record DerivedRows(List<SubjectRow> Subjects, List<ScheduledAction> Schedule, List<ChangeRow> Changes);

/// <summary>
/// Finds journals that have lost their last row, which leaves no gap to show it. One derived table that differs from
/// the journal is itself wrong. Two that agree on something later than the journal knows were made from a lost row.
/// </summary>
internal static class LostEnds
{
    public static List<RowKey> Find(List<SubjectJournal> journals, DerivedRows derived)
    {
        var journalsById = journals.ToDictionary(journal => journal.Subject);
        var schedules = derived.Schedule.ToLookup(action => action.Subject);
        var feed = derived.Changes.Select(change => change.Key).ToHashSet();

        var lost = new List<RowKey>();
        foreach (var row in derived.Subjects)
        {
            var journal = journalsById.GetValueOrDefault(row.Subject) ?? new SubjectJournal(row.Subject, []);
            var journalHorizon = journal.Entries.LastOrDefault()?.Horizon ?? DateTimeOffset.MinValue;
            if (journal.IsSetAside || row.Horizon < journalHorizon)
            {
                continue;
            }

            var lastVersion = journal.Entries.LastOrDefault(entry => entry.Change is not null)?.Change?.Version ?? 0;
            var announcedMore = row.Version > lastVersion && feed.Contains(new(row.Subject, row.Version));
            if (row.Horizon == journalHorizon)
            {
                // The last row is there. If it has no checksum, it may have lost the change at its end.
                if (announcedMore && journal.Exists)
                {
                    lost.Add(new RowKey(row.Subject, journal.RowCount));
                }
            }
            else if (
                announcedMore
                || !journal.StateAt(journalHorizon).Scheduled.ToHashSet().SetEquals(schedules[row.Subject])
            )
            {
                lost.Add(new RowKey(row.Subject, journal.RowCount + 1));
            }
        }

        return lost;
    }
}
