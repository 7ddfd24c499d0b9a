using Dtr.Core.Formats;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>Revises one person's stints so that, from the export's time on, they are what a roster says.</summary>
internal sealed class RosterRules(SourceFacts facts, List<Stint> allStints, DateTimeOffset asOf, Findings findings)
{
    // One date's midnight in two zones is less than this apart, and two dates' in one zone are not.
    private static readonly TimeSpan ShortestDay = TimeSpan.FromHours(23);

    private readonly List<Stint> _renewed = [];

    /// <summary>
    /// The stint that starts when the row does, or else the first that the row does not come after. Null if the row
    /// comes after them all, and so is a new stint.
    /// </summary>
    public static Stint? StintOf(RosterRow row, List<Stint> stints) =>
        stints.Find(stint => stint.Start == row.Start) ?? stints.Find(stint => !ComesAfter(row, stint));

    public static bool ComesAfter(RosterRow row, Stint stint) => stint.HasBegun && row.StartAsEnd >= stint.End;

    /// <summary>Whether the end of a row that ends before it starts is left over from an earlier stint.</summary>
    public static bool IsRehire(RosterRow row, List<Stint> stints) =>
        row.Status == RosterStatus.Active || HasKnownExit(row, stints);

    public void ReviseListed(ListedPerson person)
    {
        foreach (var row in person.Rows.Cast<RosterRow>())
        {
            var stints = allStints.FindAll(stint => stint.Key == row.Key && stint.Start is not null);
            var renewals = FindRenewals(row, stints, person);
            if (row.End <= row.Start)
            {
                ApplyEndBeforeStart(row, stints);
            }
            else
            {
                Apply(row, stints, endsAsOfExport: row is { Status: RosterStatus.Inactive, End: null });
            }

            renewals.ForEach(renewal => renewal.Apply(facts.Subject, asOf, findings));
        }

        // A rejected row may be that of any engagement.
        if (!person.HasRejectedRow)
        {
            var unlisted = allStints.FindAll(stint => !IsListed(stint, person) && !_renewed.Contains(stint));
            facts.ForAbsence(() => StopAll(unlisted, "the export no longer lists this engagement"));
        }
    }

    public void ReviseMissing() => facts.ForAbsence(() => StopAll(allStints, "the person is missing from the export"));

    private static bool HasKnownExit(RosterRow row, List<Stint> stints) =>
        stints.Exists(stint => stint.HasBegun && (stint.StatedEnd - row.End)?.Duration() < ShortestDay);

    private static bool IsListed(Stint stint, ListedPerson person) => person.Rows.Exists(row => row.Key == stint.Key);

    /// <summary>
    /// The row says that its own stint is the person's latest, so no other may be later or overlap it.
    /// </summary>
    private static bool IsDisplaced(Stint other, RosterRow row, Stint? own)
    {
        var isLater = own is not null && other.Start > own.Start;
        return isLater || !ComesAfter(row, other);
    }

    private static void StopAll(IEnumerable<Stint> stints, string reason)
    {
        foreach (var stint in stints)
        {
            stint.Stop(reason);
        }
    }

    private List<Renewal> FindRenewals(RosterRow row, List<Stint> stints, ListedPerson person)
    {
        var renewals = new List<Renewal>();
        foreach (var stint in allStints)
        {
            // Where a rejected row may be the stint's own, it gets no end that it did not have.
            var isReplaced =
                stint.Key == row.Key || (!IsListed(stint, person) && !(person.HasRejectedRow && stint.End is null));
            if (
                isReplaced
                && stint.IsUnderWay
                && !_renewed.Contains(stint)
                && Renewal.Of(stint, row, stints, asOf) is { } renewal
            )
            {
                renewals.Add(renewal);
                _renewed.Add(stint);
            }
        }

        return renewals;
    }

    // Many systems keep the last exit in the row after a rehire, which may be into another time zone.
    private void ApplyEndBeforeStart(RosterRow row, List<Stint> stints)
    {
        if (HasKnownExit(row, stints))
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
                facts.Subject,
                $"{row.Place}: {Text.Quote(facts.Subject)} ends before starting, so the row grants no access. "
                    + "If it is a rehire, empty the end date or map the status"
            );
            StopAll(stints.Except(_renewed), "the row ends before it starts");
        }
    }

    private void ApplyRehire(RosterRow row, List<Stint> stints)
    {
        // A leaver who is to return is rightly inactive until then.
        var hasReturned = row.Start <= asOf;
        var endsAsOfExport = hasReturned && row is { Status: RosterStatus.Inactive, EndAfterStart: null };
        Apply(row with { End = row.EndAfterStart }, stints, endsAsOfExport);
    }

    /// <param name="stints">Those of the row's engagement that are not cancelled, by start.</param>
    /// <param name="endsAsOfExport">The row says that the person is inactive, and not since when.</param>
    private void Apply(RosterRow row, List<Stint> stints, bool endsAsOfExport)
    {
        var candidates = stints.FindAll(stint => !_renewed.Contains(stint));
        var known = StintOf(row, candidates);
        var displaced = candidates.FindAll(stint => stint != known && IsDisplaced(stint, row, known));
        StopAll(displaced, "the export has gone back to another start");

        var current = known ?? NewStint(row.Key);
        var operation = stints.Count == 0 ? Operation.Hire : Operation.Rehire;
        current.StartAt(row.Start, operation, row.Attributes);

        // The attributes of a stint that is over are the past, and stay.
        var isOver = endsAsOfExport || row.End <= asOf;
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
            current.StopForStatus();
        }
    }

    // Cancelled stints keep their numbers.
    private Stint NewStint(string key)
    {
        var numbers = allStints.Where(stint => stint.Key == key).Select(stint => stint.Number);
        return new Stint(facts, key, numbers.DefaultIfEmpty(0).Max() + 1, asOf);
    }
}
