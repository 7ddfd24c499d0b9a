using Dtr.Core.Formats;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>Revises one person's stints so that, from the export's time on, they are what a roster says.</summary>
internal sealed class RosterRules(SourceFacts facts, Mapping mapping, Findings findings)
{
    private readonly List<Stint> _stints = Stint.AllOf(facts, mapping.AsOf);

    public void Listed(ListedPerson person)
    {
        foreach (var row in person.Rows.Cast<RosterRow>())
        {
            Apply(row, _stints.FindAll(stint => stint.Key == row.Key && stint.Start is not null));
        }

        // A rejected row may be that of any engagement.
        if (!person.HasRejectedRow)
        {
            var listed = person.Rows.Select(row => row.Key).ToHashSet();
            _stints
                .FindAll(stint => !listed.Contains(stint.Key))
                .ForEach(stint => stint.Stop("the export no longer lists this engagement"));
        }
    }

    public void Missing() => _stints.ForEach(stint => stint.Stop("the person is missing from the export"));

    private void Apply(RosterRow row, List<Stint> stints)
    {
        var endsAsOfExport = row is { IsActive: false, End: null };
        if (row.End <= row.Start)
        {
            if (!TakeAsRehire(row, stints))
            {
                findings.Warn(
                    "that end before they start",
                    $"{row.Place}: {Text.Quote(facts.Subject)} ends before starting, so the row grants no access. If it is a rehire, empty the end date or map the status"
                );
                stints.ForEach(stint => stint.Stop("the row ends before it starts"));
                return;
            }

            // A leaver who is to return is rightly inactive until then.
            (endsAsOfExport, row) = (
                row is { IsActive: false, EndAfterStart: null } && row.Start <= mapping.AsOf,
                row with
                {
                    End = row.EndAfterStart,
                }
            );
        }

        // The row is about the stint that starts when it does, or else about the first that it does not come after.
        var target = stints.Find(stint => stint.Start == row.Start) ?? stints.Find(stint => !Precedes(stint));
        foreach (
            var other in stints.FindAll(stint => stint != target && (stint.Start > target?.Start || !Precedes(stint)))
        )
        {
            other.Stop("the export has gone back to another start");
        }

        target ??= new(
            facts,
            row.Key,
            1 + _stints.Where(stint => stint.Key == row.Key).Select(stint => stint.Number).DefaultIfEmpty().Max(),
            mapping.AsOf
        );
        target.Describe(
            stints.Count == 0 ? Operation.Hire : Operation.Rehire,
            row.Start,
            row.Attributes,
            isOpen: !endsAsOfExport && !(row.End <= mapping.AsOf)
        );
        if (!endsAsOfExport || target.End <= row.Start)
        {
            target.EndAt(row.End);
        }

        if (endsAsOfExport)
        {
            target.Stop("the status is inactive");
        }

        bool Precedes(Stint stint) => stint.HasBegun && row.StartAsEnd >= stint.End;
    }

    // Many systems keep the last exit in the row after a rehire.
    private static bool TakeAsRehire(RosterRow row, List<Stint> stints)
    {
        if (stints.Exists(stint => stint.HasBegun && stint.StatedEnd == row.End))
        {
            return true;
        }

        if (row.IsActive == true)
        {
            stints.FindLast(stint => stint.HasBegun && stint.Start < row.End)?.EndAt(row.End);
        }

        return row.IsActive == true;
    }
}
