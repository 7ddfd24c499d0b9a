using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Proposals;

/// <summary>What a first import makes of an export, with a mapping that is read back from its text.</summary>
/// <param name="People">Those for whom there are records.</param>
/// <param name="WithAccess">As of the export.</param>
internal sealed record MappingTrial(int Rows, int Footers, int Rejected, int People, int WithAccess)
{
    /// <exception cref="DtrException">The mapping does not work, or gives nothing.</exception>
    public static MappingTrial Run(InputFile file, string mappingText, DateTimeOffset asOf, Findings findings)
    {
        var mapping = MappingReader.Parse("The new mapping", mappingText, TimeProvider.System) with { AsOf = asOf };
        var export = HrExport.Read(file, mapping, SourceMemory.None, findings);
        var plan = new ImportPlan(export, mapping, findings);
        plan.Finish();
        if (plan.Records.Count == 0)
        {
            throw new DtrException(
                $"Of the {Text.Count(export.RowCount, "row")} in {export.File}, none gives a record. "
                    + "Mend the file, or name other columns. Nothing was written."
            );
        }

        if (export.Cut is { } cut)
        {
            findings.Warn($"{export.File} may be cut off: {cut.Sign}");
        }

        var current = plan.Access.Where(change => change.Period.From <= asOf && !(change.Period.Until <= asOf));
        var withAccess = current.DistinctBy(change => change.Subject).Count();
        return new MappingTrial(export.RowCount, export.SkippedRows, findings.Rejected, plan.Changed, withAccess);
    }
}
