namespace Dtr.Intake.Imports;

/// <summary>What is decided for one run of an import, as against its source's mapping.</summary>
/// <param name="Submitter">Who imports, as the log and each record's history will show it.</param>
internal sealed record ImportOptions(string Submitter)
{
    public bool DryRun { get; init; }

    /// <summary>Reads the file as if it were the source's first, and remembers only what it shows.</summary>
    public bool Relearns { get; init; }

    /// <summary>When the file was last written, if the node fetched it.</summary>
    public DateTimeOffset? FileTime { get; init; }
}
