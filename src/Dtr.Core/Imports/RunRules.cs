using Dtr.Core.Formats;

namespace Dtr.Core.Imports;

/// <summary>What the log of runs means: which run is approved, and which needs attention.</summary>
internal static class RunRules
{
    // Far longer than an import of a million rows takes.
    private static readonly TimeSpan LongestRun = TimeSpan.FromHours(1);

    /// <summary>The later run that leaves nothing to approve: one of a newer file, or one that applied this file.</summary>
    public static ImportRun? SuccessorOf(ImportRun stopped, IEnumerable<ImportRun> laterRuns) =>
        laterRuns.FirstOrDefault(later =>
            later.Sha256 == stopped.Sha256 ? later.Outcome == ImportOutcome.Applied : later.AsOf >= stopped.AsOf
        );

    /// <summary>Why the newest run of a source needs attention. Null if it does not.</summary>
    public static string? TroubleOf(ImportRun run, DateTimeOffset now)
    {
        var name = $"Import {run.Id} of {Text.Quote(run.Source)}";
        var show = $"See dtr imports show {run.Id}.";
        return run switch
        {
            { Outcome: ImportOutcome.Stopped, Approved: not null } =>
                $"{name} was stopped and then approved, but its file has not been imported again yet.",
            { Outcome: ImportOutcome.Stopped } => $"{name} was stopped by the guard. {run.Cause} {show}",
            { Outcome: ImportOutcome.Refused } => $"{name} was refused. {run.Cause}",
            { Outcome: ImportOutcome.Unfinished } when now - run.At > LongestRun =>
                $"{name} began at {Instants.Readable(run.At)} and has not finished. Import its file again.",
            { Outcome: ImportOutcome.Applied, NeedAttention: > 0 } =>
                $"{name} has {Text.Count(run.NeedAttention, "warning")} to look into. {show}",

            // A command has its exit code and an upload its answer. Of the node's own run, nobody else would hear.
            { Outcome: ImportOutcome.Applied, Rejected: > 0, By: ImportRun.ByNode } =>
                $"{name} rejected {Text.Count(run.Rejected, "row")}, so someone may have the wrong access. {show}",
            _ => null,
        };
    }
}
