namespace Dtr.Intake.Imports;

internal enum ImportOutcome
{
    /// <summary>The plan's records, if it has any, were submitted.</summary>
    Applied,

    /// <summary>A dry run that the guard would let pass.</summary>
    Previewed,

    /// <summary>The guard stopped the import, or would if it were no dry run. Nothing was applied.</summary>
    Stopped,
}

/// <param name="Stops">Empty unless the outcome is <see cref="ImportOutcome.Stopped"/>.</param>
/// <param name="Rows">How many the export has, rejected ones too.</param>
/// <param name="Rejected">How many rejections were reported to the findings.</param>
internal sealed record ImportResult(
    ImportOutcome Outcome,
    IReadOnlyList<GuardStop> Stops,
    ImportPlan Plan,
    int Rows,
    int Rejected
)
{
    public int AppliedRecords => Outcome == ImportOutcome.Applied ? Plan.Records.Count : 0;
}
