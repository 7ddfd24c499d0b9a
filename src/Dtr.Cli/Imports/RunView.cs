using Dtr.Cli.Shell;
using Dtr.Core.Formats;
using Dtr.Core.Imports;

namespace Dtr.Cli.Imports;

/// <summary>Shows runs from the log of imports.</summary>
internal static class RunView
{
    private static readonly string[] Headers =
    [
        "ID",
        "SOURCE",
        "AS OF",
        "OUTCOME",
        "ROWS",
        "REJECTED",
        "CHANGED",
        "BY",
        "FILE",
    ];

    public static Task ListAsync(Terminal terminal, IAsyncEnumerable<ImportRun> runs) =>
        new Listing<ImportRun>(terminal, "No imports.", Headers, Row).PrintAsync(runs);

    /// <summary>As JSON, the run comes last, as an import's summary does.</summary>
    public static void Print(Terminal terminal, RunDetails details)
    {
        if (!terminal.IsJson)
        {
            PrintHead(terminal, details.Run);
            terminal.Line();
        }

        var listing = new Listing<RunLine>(
            terminal,
            "No rejected rows, warnings or changes.",
            ["WHAT", "SUBJECT", "DETAIL"],
            Row
        );
        listing.Print(details.Lines);
        if (terminal.IsJson)
        {
            terminal.Json(details.Run);
        }
    }

    private static void PrintHead(Terminal terminal, ImportRun run)
    {
        terminal.Line(new Cell($"Import {run.Id} of {run.Source}: ", Tone.Strong), Outcome(run));
        Field("cause", run.Cause);
        Field("file", $"{run.File}, as of {Instants.Readable(run.AsOf)}");
        Field("sha256", run.Sha256);
        Field("run by", Signed(new Signature(run.By, run.At)));
        Field("approved", Signed(run.Approved));
        Field("dismissed", Signed(run.Dismissed));
        if (run.Outcome != ImportOutcome.Refused)
        {
            Field("rows", $"{run.Rows:N0}, with {run.Rejected:N0} rejected and {run.Missing:N0} missing");
            Field("records", $"{run.Records:N0} for {Text.Count(run.Changed, "subject")}, {run.Applied:N0} stored");
            Field("guard", GuardCounts(run));
        }

        void Field(string label, string? value)
        {
            if (value is not (null or ""))
            {
                terminal.Line(new Cell($"  {label, -11}", Tone.Faint), value);
            }
        }
    }

    private static string GuardCounts(ImportRun run) =>
        $"{Text.Count(run.Deactivations, "deactivation")}, {Text.Count(run.Reactivations, "reactivation")}, "
        + $"{Text.Count(run.Activations, "activation")}, {Text.Count(run.Clearings, "clearing")}";

    private static string? Signed(Signature? signature) =>
        signature is null ? null : $"{signature.By} at {Instants.Readable(signature.At)}";

    private static Cell[] Row(ImportRun run) =>
        [
            $"{run.Id}",
            run.Source,
            Instants.Readable(run.AsOf),
            Outcome(run),
            $"{run.Rows:N0}",
            $"{run.Rejected:N0}",
            $"{run.Changed:N0}",
            run.By,
            run.File,
        ];

    private static Cell[] Row(RunLine line) =>
        [new Cell(line.Kind.Word(), ToneOf(line.Kind)), line.Subject ?? "-", line.Message];

    private static Cell Outcome(ImportRun run) =>
        run switch
        {
            { Outcome: ImportOutcome.Applied } => new Cell("applied", Tone.Good),
            { Dismissed: not null } => new Cell($"{run.Outcome.Word()}, dismissed"),
            { Approved: not null } => new Cell($"{run.Outcome.Word()}, approved", Tone.Caution),
            _ => new Cell(run.Outcome.Word(), Tone.Bad),
        };

    private static Tone ToneOf(RunLineKind kind) =>
        kind switch
        {
            RunLineKind.Rejected or RunLineKind.NeedsAttention or RunLineKind.Lose => Tone.Bad,
            RunLineKind.Warning => Tone.Caution,
            RunLineKind.Gain => Tone.Good,
            _ => Tone.Plain,
        };
}
