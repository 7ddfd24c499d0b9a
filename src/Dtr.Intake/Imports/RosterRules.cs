using Dtr.Core.Formats;
using Dtr.Intake.Exports;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Imports;

/// <summary>Revises one person's stints so that, from the export's time on, they are what a roster says.</summary>
internal sealed class RosterRules(SourceFacts facts, Mapping mapping, Findings findings)
{
    private readonly List<Stint> _allStints = Stint.AllOf(facts, mapping.AsOf);

    public void ReviseListed(ListedPerson person)
    {
        foreach (var row in person.Rows.Cast<RosterRow>())
        {
            var stints = _allStints.FindAll(stint => stint.Key == row.Key && stint.Start is not null);
            if (row.End <= row.Start)
            {
                ApplyEndBeforeStart(row, stints);
            }
            else
            {
                Apply(row, stints, endsAsOfExport: row is { Status: RosterStatus.Inactive, End: null });
            }
        }

        // A rejected row may be that of any engagement.
        if (!person.HasRejectedRow)
        {
            var listed = person.Rows.Select(row => row.Key).ToHashSet();
            var unlisted = _allStints.FindAll(stint => !listed.Contains(stint.Key));
            StopAll(unlisted, "the export no longer lists this engagement");
        }
    }

    public void ReviseMissing() => StopAll(_allStints, "the person is missing from the export");

    // Many systems keep the last exit in the row after a rehire.
    private void ApplyEndBeforeStart(RosterRow row, List<Stint> stints)
    {
        var isKnownExit = stints.Exists(stint => stint.HasBegun && stint.StatedEnd == row.End);
        if (isKnownExit)
        {
            ApplyRehire(row, stints);
        }
        else if (row.Status == RosterStatus.Active)
        {
            // The person left and came back between two exports.
            var earlier = stints.FindLast(stint => stint.HasBegun && stint.Start < row.End);
            earlier?.EndAt(row.End);
            ApplyRehire(row, stints);
        }
        else
        {
            findings.WarnOfKind(
                "that end before they start",
                $"{row.Place}: {Text.Quote(facts.Subject)} ends before starting, so the row grants no access. "
                    + "If it is a rehire, empty the end date or map the status"
            );
            StopAll(stints, "the row ends before it starts");
        }
    }

    private void ApplyRehire(RosterRow row, List<Stint> stints)
    {
        // A leaver who is to return is rightly inactive until then.
        var hasReturned = row.Start <= mapping.AsOf;
        var endsAsOfExport = hasReturned && row is { Status: RosterStatus.Inactive, EndAfterStart: null };
        Apply(row with { End = row.EndAfterStart }, stints, endsAsOfExport);
    }

    /// <summary>
    /// The stint that starts when the row does, or else the first that the row does not come after. Null if the row
    /// comes after them all, and so is a new stint.
    /// </summary>
    private static Stint? StintOf(RosterRow row, List<Stint> stints) =>
        stints.Find(stint => stint.Start == row.Start) ?? stints.Find(stint => !ComesAfter(row, stint));

    /// <summary>
    /// The row says that its own stint is the person's latest, so no other may be later or overlap it.
    /// </summary>
    private static bool IsDisplaced(Stint other, RosterRow row, Stint? own)
    {
        var isLater = own is not null && other.Start > own.Start;
        return isLater || !ComesAfter(row, other);
    }

    /// <param name="stints">Those of the row's engagement that are not cancelled, by start.</param>
    /// <param name="endsAsOfExport">The row says that the person is inactive, and not since when.</param>
    private void Apply(RosterRow row, List<Stint> stints, bool endsAsOfExport)
    {
        var known = StintOf(row, stints);
        var displaced = stints.FindAll(stint => stint != known && IsDisplaced(stint, row, known));
        StopAll(displaced, "the export has gone back to another start");

        var current = known ?? NewStint(row.Key);
        var operation = stints.Count == 0 ? Operation.Hire : Operation.Rehire;
        current.StartAt(row.Start, operation, row.Attributes);

        // The attributes of a stint that is over are the past, and stay.
        var isOver = endsAsOfExport || row.End <= mapping.AsOf;
        if (!isOver)
        {
            current.UpdateTo(row.Attributes);
        }

        // An inactive row with no end date leaves a known exit as it is, unless the start has moved past that exit.
        if (!endsAsOfExport || current.End <= row.Start)
        {
            current.EndAt(row.End);
        }

        if (endsAsOfExport)
        {
            current.Stop("the status is inactive");
        }
    }

    private static bool ComesAfter(RosterRow row, Stint stint) => stint.HasBegun && row.StartAsEnd >= stint.End;

    // Cancelled stints keep their numbers.
    private Stint NewStint(string key)
    {
        var numbers = _allStints.Where(stint => stint.Key == key).Select(stint => stint.Number);
        return new Stint(facts, key, numbers.DefaultIfEmpty(0).Max() + 1, mapping.AsOf);
    }

    private static void StopAll(List<Stint> stints, string reason)
    {
        foreach (var stint in stints)
        {
            stint.Stop(reason);
        }
    }
}
