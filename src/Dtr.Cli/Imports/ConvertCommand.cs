using Dtr.Cli.Shell;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;

namespace Dtr.Cli.Imports;

internal static class ConvertCommand
{
    public static Command Create()
    {
        var command = new Command(
            "convert",
            "Print an HR export as the records of a first import, in JSON Lines, with no node"
        );
        MappingFlags.AddTo(command);
        return command.Does(RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation)
    {
        var mapping = MappingFlags.Read(invocation);
        var findings = new Findings(Terminal.Note, Terminal.Warn, Terminal.Reject);
        using var file = InputFile.Open(invocation.Get(MappingFlags.File));
        var plan = await Importer.PlanFirstImportAsync(file, mapping, findings, new ImportProgressBars());
        foreach (var record in plan.Records)
        {
            invocation.Out.Json(record);
        }

        return findings.Rejected > 0 ? Exit.Partial : Exit.Done;
    }
}
