using Dtr.Core.Imports;

namespace Dtr.Intake.Imports;

/// <param name="Stops">Empty unless the outcome is <see cref="ImportOutcome.Stopped"/>.</param>
internal sealed record ImportResult(ImportSummary Summary, IReadOnlyList<GuardStop> Stops, ImportPlan Plan);

/// <summary>The export cannot be read, or may not follow its source's last. Nothing was applied.</summary>
internal sealed class ImportRefusedException(ImportSummary summary, DtrException cause)
    : DtrException(cause.Message, cause)
{
    public ImportSummary Summary => summary;
}
