namespace Dtr.Intake.Imports;

/// <summary>What is decided for one run of an import, as against its source's mapping.</summary>
/// <param name="Submitter">Who imports, as each record's history will show it.</param>
internal sealed record ImportOptions(string Submitter)
{
    public bool DryRun { get; init; }

    /// <summary>Passes the guard, if at most this many people lose access.</summary>
    public long? AllowedDeactivations { get; init; }

    /// <summary>Passes the guard, if at most this many people get access back.</summary>
    public long? AllowedReactivations { get; init; }
}
