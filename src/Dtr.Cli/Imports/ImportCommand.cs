using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;

namespace Dtr.Cli.Imports;

internal static class ImportCommand
{
    public static Command Create()
    {
        var command = new Command("import", "Bring the node in line with an HR export: a roster or an action log");
        MappingFlags.AddTo(command);
        command.Add(Flags.DryRun);
        command.Add(Flags.AllowDeactivations);
        command.Add(Flags.AllowReactivations);
        return command.Asks(Commands.WriteTimeout, RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var mapping = MappingFlags.Read(invocation);
        var options = new ImportOptions(Submitter: client.Name)
        {
            DryRun = invocation[Flags.DryRun],
            AllowedDeactivations = invocation.Get(Flags.AllowDeactivations),
            AllowedReactivations = invocation.Get(Flags.AllowReactivations),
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

        var report = new ImportReport(invocation.Out, file.Name, mapping, result);
        if (options.DryRun)
        {
            report.PrintPreview();
        }

        report.PrintSummary();
        report.PrintStops();
        return ExitOf(result);
    }

    private static Exit ExitOf(ImportResult result)
    {
        if (result.Outcome == ImportOutcome.Stopped)
        {
            return Exit.Guarded;
        }

        return result.Rejected > 0 ? Exit.Partial : Exit.Done;
    }
}
