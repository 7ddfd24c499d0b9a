using Dtr.Cli.Shell;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;

namespace Dtr.Cli.Imports;

internal static class ConvertCommand
{
    public static Command Create() =>
        new Command("convert", "Print an HR export as the records of a first import, in JSON Lines, with no node")
            .WithMapping()
            .Does(async invocation =>
            {
                var (mapping, findings) = (
                    new MappingReader(invocation).Read(),
                    new Findings(Terminal.Note, Terminal.Warn, Terminal.Reject)
                );
                var plan = new ImportPlan(await ReadAsync(invocation, mapping, findings), mapping, findings);
                plan.Finish();
                plan.Records.ForEach(invocation.Out.Json);
                return findings.Rejected == 0 ? Exit.Done : Exit.Partial;
            });

    public static Task<HrExport> ReadAsync(Invocation invocation, Mapping mapping, Findings findings) =>
        ProgressBar.RunAsync("Reading the export", null, _ =>
        {
            using var file = InputFile.Open(invocation.Get(MappingFlags.File));
            var export = HrExport.Read(file, mapping, findings);

            // Where it would end everyone, the guard has the last word.
            return export.RowCount > 0 || mapping.EndsTheMissing
                ? Task.FromResult(export)
                : throw new DtrException($"{file.Name} has no rows. Check the job that exports it.");
        });
}
