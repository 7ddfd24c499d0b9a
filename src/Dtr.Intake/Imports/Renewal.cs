using Dtr.Core.Formats;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>
/// A stint that is under way, whose row has been replaced by that of the next contract. The person goes on working,
/// though the export no longer says so.
/// </summary>
/// <param name="KnownEnd">The end that an export gave it, if any did.</param>
internal sealed record Renewal(Stint Stint, RosterRow Row, DateTimeOffset? KnownEnd)
{
    // A start that moves into the future soon after it passed is more likely a correction.
    private static readonly TimeSpan Settled = TimeSpan.FromDays(30);
    private static readonly TimeSpan FarAhead = TimeSpan.FromDays(60);

    /// <summary>Null if the row does not renew the stint.</summary>
    /// <param name="stint">One that is under way, and has no row of its own unless it is this one.</param>
    /// <param name="ofRowsEngagement">The stints of the row's engagement that are not cancelled.</param>
    public static Renewal? Of(Stint stint, RosterRow row, List<Stint> ofRowsEngagement, DateTimeOffset asOf)
    {
        var renews =
            row.Start <= asOf
                ? HasTakenOver(stint, row, ofRowsEngagement)
                : IsAhead(stint, row, ofRowsEngagement, asOf);
        return renews ? new Renewal(stint, row, stint.KnownEnd) : null;
    }

    public void Apply(string subject, DateTimeOffset asOf, Findings findings)
    {
        if (Row.Status == RosterStatus.Inactive)
        {
            Stint.StopForStatus();
            return;
        }

        var end = KnownEnd ?? (Row.Start > asOf ? Row.Start : Stint.End);
        if (Row.End < end)
        {
            end = Row.End > asOf ? Row.End : asOf;
        }
        else if (KnownEnd is null && Row.Start > asOf)
        {
            WarnOfUnknownEnd(subject, asOf, findings);
        }

        Stint.RenewAs(Row.Key, end ?? Row.Start, KnownEnd);
    }

    private static bool HasTakenOver(Stint stint, RosterRow row, List<Stint> ofRowsEngagement) =>
        stint.IsRenewedAs(row.Key) && ofRowsEngagement.Exists(own => own != stint && own.Start == row.Start);

    private static bool IsAhead(Stint stint, RosterRow row, List<Stint> ofRowsEngagement, DateTimeOffset asOf)
    {
        var wasRenewed = stint.IsRenewedAs(row.Key);
        if (row.Status == RosterStatus.Inactive || row.End <= row.Start)
        {
            // An active row that ends before it starts is a rehire, and states this stint's end itself.
            var statesItsEnd = row.Status == RosterStatus.Active && stint.Key == row.Key && stint.Start < row.End;
            return wasRenewed && !statesItsEnd;
        }

        // A contract that was listed beside this stint has not replaced it, and one that follows it leaves it alone.
        var followsKnownEnd = row.StartAsEnd >= stint.KnownEnd;
        var wasListed = ofRowsEngagement.Exists(own => !own.HasBegun);
        if (!wasRenewed && wasListed && (stint.Key != row.Key || followsKnownEnd))
        {
            return false;
        }

        return followsKnownEnd || stint.Start < asOf - Settled;
    }

    private void WarnOfUnknownEnd(string subject, DateTimeOffset asOf, Findings findings)
    {
        var warning =
            $"{Row.Place}: {Text.Quote(subject)} is working, and now has a start at {Instants.Readable(Row.Start)}. "
            + "That is taken for a renewal, so access goes on until then. If they have left, hold them";
        if (Row.Start - asOf > FarAhead)
        {
            findings.NeedAttention(subject, warning);
        }
        else
        {
            findings.WarnOfKind("renewals with no known end", subject, warning);
        }
    }
}
