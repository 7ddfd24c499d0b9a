using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

internal sealed record DoubtedRow(RosterRow Row, string Message);

/// <summary>
/// Finds the rows whose cells can be read in two ways, where the person's known stints show that the way matters.
/// </summary>
internal sealed class RosterDoubts(List<Stint> allStints, DateTimeOffset asOf)
{
    public List<DoubtedRow> Of(ListedPerson person)
    {
        var doubted = new List<DoubtedRow>();
        foreach (var row in person.Rows.Cast<RosterRow>())
        {
            if (row.DoubtfulEnd is { } end && MayCutShort(row))
            {
                doubted.Add(new DoubtedRow(row, end));
            }
            else if (row.DoubtfulStatus is { } status && Revives(row, status))
            {
                doubted.Add(new DoubtedRow(row, status.Rejection));
            }
        }

        return doubted;
    }

    /// <summary>Whether anything speaks against an end date that may stand for no end.</summary>
    private bool MayCutShort(RosterRow row)
    {
        var stints = StintsOf(row);
        var isKnownExit = stints.Exists(stint => stint.StatedEnd == row.End);
        return !isKnownExit
            && (row.End <= row.Start || row.Status == RosterStatus.Active || stints.Exists(stint => !stint.IsOver));
    }

    // A new start after the exit is a rehire, for which the dates speak whatever the status.
    private bool Revives(RosterRow row, DoubtfulStatus status)
    {
        var stints = StintsOf(row);
        var endsBeforeStart = row.End <= row.Start;
        var end = endsBeforeStart ? row.EndAfterStart : row.End;
        if (end <= asOf || (endsBeforeStart && !RosterRules.IsRehire(row, stints)))
        {
            return false;
        }

        if (RosterRules.StintOf(row, stints) is { } own)
        {
            return IsUndoneInDoubt(own, end, status);
        }

        var earlier = allStints.FindAll(stint => stint.Start is not null && !RosterRules.ComesAfter(row, stint));
        var movesToOtherEngagement =
            earlier.Exists(stint => IsUndoneInDoubt(stint, end, status)) && earlier.TrueForAll(stint => stint.IsOver);
        var wasCancelled = allStints.Exists(stint => stint.Key == row.Key && stint.CancelledStart == row.Start);
        return movesToOtherEngagement || (wasCancelled && (status.IsNew || status.SourceHasWordForActive));
    }

    /// <param name="end">The row's. A later one is an extension, which needs no more than a familiar status.</param>
    private static bool IsUndoneInDoubt(Stint stint, DateTimeOffset? end, DoubtfulStatus status)
    {
        var isAllBlanked = end is null && stint.StatedEnd is not null && status.SourceHasWordForActive;
        return stint.WasEndedByStatus || (stint.IsOver && (status.IsNew || isAllBlanked));
    }

    private List<Stint> StintsOf(RosterRow row) =>
        allStints.FindAll(stint => stint.Key == row.Key && stint.Start is not null);
}
