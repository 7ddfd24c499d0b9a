using System.Diagnostics;
using Dtr.Cli.Shell;
using Dtr.Core.Formats;
using Dtr.Intake.Imports;
using Dtr.Intake.Mappings;

namespace Dtr.Cli.Imports;

/// <summary>Shows what an import did, or would do.</summary>
internal sealed class ImportReport(Terminal terminal, string file, Mapping mapping, ImportResult result)
{
    private ImportPlan Plan => result.Plan;

    /// <summary>Each time during which someone would lose access, and then each gain.</summary>
    public void PrintPreview()
    {
        var lines = Plan
            .Access.OrderBy(change => change.Gains)
            .ThenBy(change => change.Period.From)
            .ThenBy(change => change.Subject, Text.CodePointOrder)
            .Select(change => new PreviewLine(change));
        var listing = new Listing<PreviewLine>(
            terminal,
            "Nobody would gain or lose access.",
            ["SUBJECT", "WOULD", "FROM", "UNTIL"],
            line => line.ToCells()
        );
        listing.Print(lines);
    }

    public void PrintSummary()
    {
        var summary = new
        {
            mapping.Source,
            mapping.AsOf,
            result.Rows,
            result.Rejected,
            Missing = Plan.Missing.Count,
            Plan.Changed,
            Records = Plan.Records.Count,
            Applied = result.AppliedRecords,
            Plan.Deactivations,
            Plan.Reactivations,
        };
        terminal.Result(summary, $"{DescribeExport()} {DescribeRecords()}");

        // So that it stands above any error that follows.
        terminal.Flush();
    }

    public void PrintStops()
    {
        foreach (var stop in result.Stops)
        {
            var flag = stop.Reason == GuardReason.Reactivations ? Flags.AllowReactivations : Flags.AllowDeactivations;
            Terminal.Error(
                $"{file} {Describe(stop.Reason)} {Text.Count(stop.People, "subject")}, "
                    + $"and the source has {Plan.Active:N0} active. Nothing was applied. "
                    + $"See who with --dry-run; if it is right, add {flag.Name} {stop.People}."
            );
        }
    }

    private static string Describe(GuardReason reason) =>
        reason switch
        {
            GuardReason.EmptyExport => "is empty, so it would end the access of",
            GuardReason.Deactivations => "would end or shorten the access of",
            GuardReason.Reactivations => "would revive or withdraw the exit of",
            _ => throw new UnreachableException(),
        };

    private string DescribeExport() =>
        $"{Text.Count(result.Rows, "row")} as of {Instants.Readable(mapping.AsOf)}, "
        + $"{result.Rejected:N0} rejected, {Plan.Missing.Count:N0} missing.";

    private string DescribeRecords()
    {
        if (Plan.Records.Count == 0)
        {
            return "Nothing differs.";
        }

        var verb = result.Outcome == ImportOutcome.Applied ? "Stored" : "Would store";
        return $"{verb} {Text.Count(Plan.Records.Count, "record")} for {Text.Count(Plan.Changed, "subject")}.";
    }

    /// <summary>Its properties are the fields of a dry run's JSON.</summary>
    private sealed class PreviewLine(AccessChange change)
    {
        public string Subject => change.Subject;

        public string Would => change.Gains ? "gain" : "lose";

        public DateTimeOffset From => change.Period.From;

        public DateTimeOffset? Until => change.Period.Until;

        public Cell[] ToCells() =>
            [
                Subject,
                new Cell($"{Would} access", change.Gains ? Tone.Good : Tone.Bad),
                Instants.Readable(From),
                Until is { } until ? Instants.Readable(until) : "-",
            ];
    }
}
