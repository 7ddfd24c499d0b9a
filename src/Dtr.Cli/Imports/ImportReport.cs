using Dtr.Cli.Shell;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Imports;

namespace Dtr.Cli.Imports;

/// <summary>Shows what an import did, or would do.</summary>
internal sealed class ImportReport(Terminal terminal, ImportResult result)
{
    private ImportSummary Summary => result.Summary;

    /// <summary>Each time during which someone would lose access, then each gain, and then the attributes.</summary>
    public void PrintPreview()
    {
        var listing = new Listing<PreviewLine>(
            terminal,
            "Nobody would gain or lose access.",
            ["SUBJECT", "WOULD", "FROM", "UNTIL"],
            Row
        );
        listing.Print(PreviewLine.AllOf(result.Plan));

        // In JSON they are part of the summary.
        if (!terminal.IsJson && Summary.Attributes is [_, ..] attributes)
        {
            terminal.Line();
            new Listing<AttributeChanges>(terminal, "", ["ATTRIBUTE", "CHANGED", "EMPTIED", "FOR EXAMPLE"], Row).Print(
                attributes
            );
        }
    }

    public void PrintSummary()
    {
        terminal.Result(Summary, $"{DescribeExport()} {DescribeRecords()}");

        // So that it stands above any error that follows.
        terminal.Flush();
    }

    public void PrintStops()
    {
        foreach (var stop in result.Stops)
        {
            Terminal.Error(
                $"{stop.Describe()} Nothing was applied. See who with --dry-run; if it is right, add {stop.Allowance.Flag} {stop.People}."
            );
        }

        if (Summary is { Outcome: ImportOutcome.Stopped, Id: { } id })
        {
            Terminal.Note(
                $"Or look at it with dtr imports show {id}, run dtr imports approve {id}, and import this file again."
            );
        }
    }

    private static Cell[] Row(PreviewLine line) =>
        [
            line.Subject,
            new Cell($"{line.Would.Word()} access", line.Would == AccessEffect.Gain ? Tone.Good : Tone.Bad),
            Instants.Readable(line.From),
            line.Until is { } until ? Instants.Readable(until) : "-",
        ];

    private static Cell[] Row(AttributeChanges changes) =>
        [
            changes.Name,
            $"{changes.Changed:N0}",
            new Cell($"{changes.Emptied:N0}", changes.Emptied > 0 ? Tone.Caution : Tone.Plain),
            string.Join("; ", changes.Examples.Select(example => $"{example.Subject}: {example.Describe()}")),
        ];

    private string DescribeExport() =>
        $"{Text.Count(Summary.Rows, "row")} as of {Instants.Readable(Summary.AsOf)}, "
        + $"{Summary.Rejected:N0} rejected, {Summary.Missing:N0} missing.";

    private string DescribeRecords()
    {
        if (Summary.Records == 0)
        {
            return "Nothing differs.";
        }

        var verb = Summary.Outcome == ImportOutcome.Applied ? "Stored" : "Would store";
        return $"{verb} {Text.Count(Summary.Records, "record")} for {Text.Count(Summary.Changed, "subject")}.";
    }
}
