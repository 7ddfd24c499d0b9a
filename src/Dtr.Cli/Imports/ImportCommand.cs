using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Core.Imports;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;

namespace Dtr.Cli.Imports;

internal static class ImportCommand
{
    private static readonly Option<bool> Relearn = Flags.Switch(
        "--relearn",
        "The export has really changed its form: forget what the source's earlier files showed"
    );

    public static Command Create()
    {
        var command = new Command("import", "Bring the node in line with an HR export: a roster or an action log");
        MappingFlags.AddTo(command);
        MappingFlags.AddGuardTo(command);
        command.Add(Flags.DryRun);
        command.Add(Relearn);
        return command.Asks(Commands.WriteTimeout, RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var mapping = MappingFlags.Read(invocation);
        var options = new ImportOptions(Submitter: client.Name)
        {
            DryRun = invocation[Flags.DryRun],
            Relearns = invocation[Relearn],
        };
        var importer = new Importer(
            new RemoteImportStore(client),
            TimeProvider.System,
            mapping,
            options,
            new Findings(Terminal.Note, Terminal.Warn, Terminal.Reject),
            new ImportProgressBars()
        );

        using var file = InputFile.Open(invocation.Get(MappingFlags.File));
        var result = await importer.RunAsync(file, CancellationToken.None);

        var report = new ImportReport(invocation.Out, result);
        if (options.DryRun)
        {
            report.PrintPreview();
        }

        report.PrintSummary();
        report.PrintStops();
        return ExitOf(result.Summary);
    }

    private static Exit ExitOf(ImportSummary summary)
    {
        if (summary.Outcome == ImportOutcome.Stopped)
        {
            return Exit.Guarded;
        }

        return summary.Rejected > 0 ? Exit.Partial : Exit.Done;
    }
}
