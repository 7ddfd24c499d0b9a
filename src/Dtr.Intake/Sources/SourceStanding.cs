using Dtr.Core.Imports;
using Dtr.Core.Sources;
using Dtr.Intake.Imports;

namespace Dtr.Intake.Sources;

/// <summary>What becomes of a fetched file.</summary>
internal enum FileVerdict
{
    Run,

    /// <summary>Its name, time and hash have all been seen.</summary>
    Seen,

    /// <summary>It is new, but has the content of the last run.</summary>
    Repeat,
}

/// <summary>All that the database says of a source that the node runs, and what follows for a fetched file.</summary>
internal sealed record SourceStanding(SourceWatch Watch)
{
    public SourceImport? LastImport { get; init; }

    /// <summary>The newest in the log, whoever ran it.</summary>
    public ImportRun? LastRun { get; init; }

    public ImportRun? Approval { get; init; }

    public IReadOnlyList<SeenFile> Seen { get; init; } = [];

    /// <summary>A file from before this time is history, which the importer would refuse. Null if none is.</summary>
    public DateTimeOffset? HistoryEnd(DateTimeOffset now) =>
        LastImport is null ? null : Refusals.MadeBy(LastImport, now);

    /// <param name="mapping">The digest of the source's mapping as it is now.</param>
    public FileVerdict VerdictOn(SeenFile file, string mapping)
    {
        if (IsNewlyApproved(file) || DeservesAnotherTry(file, mapping))
        {
            return FileVerdict.Run;
        }

        if (Seen.Contains(file))
        {
            return FileVerdict.Seen;
        }

        var isRepeat = LastRun is { Outcome: not ImportOutcome.Unfinished } && HasContentOf(LastRun, file);
        return isRepeat ? FileVerdict.Repeat : FileVerdict.Run;
    }

    /// <summary>What is noted once a file has been run to an outcome, so that it is not run again for the same reason.</summary>
    public SourceWatch AfterRun(SeenFile file, string mapping) =>
        Watch with
        {
            TriedMapping = mapping,
            TriedApproval = IsNewlyApproved(file) ? Approval?.Id : Watch.TriedApproval,
        };

    private static bool HasContentOf(ImportRun run, SeenFile file) =>
        file.Sha256 is not "" && file.Sha256 == run.Sha256;

    // An earlier copy would be imported as of the wrong time.
    private static bool IsFileOf(ImportRun run, SeenFile file) =>
        HasContentOf(run, file) && (run.FileTime is null || file.Time >= run.FileTime);

    private bool IsNewlyApproved(SeenFile file) =>
        Approval is not null && Approval.Id != Watch.TriedApproval && IsFileOf(Approval, file);

    private bool DeservesAnotherTry(SeenFile file, string mapping) =>
        LastRun switch
        {
            // Without a file's time it is an upload or a command, which may still be running.
            { Outcome: ImportOutcome.Unfinished, FileTime: not null } => IsFileOf(LastRun, file),
            { Outcome: ImportOutcome.Stopped or ImportOutcome.Refused, Dismissed: null } => mapping
                != Watch.TriedMapping
                && IsFileOf(LastRun, file),
            _ => false,
        };
}
