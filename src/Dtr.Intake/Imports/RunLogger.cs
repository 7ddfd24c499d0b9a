using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;

namespace Dtr.Intake.Imports;

/// <summary>Writes one run to the node's log of imports.</summary>
/// <param name="isKept">False for a dry run, and for a node that is too old to keep a log.</param>
internal sealed class RunLogger(
    IImportStore store,
    InputFile file,
    ImportOptions options,
    Findings findings,
    bool isKept
)
{
    // An applied plan is in the journal. A stopped one is what an operator reads before approving it.
    private const int MostAppliedChanges = 1000;
    private const int MostStoppedChanges = 10_000;

    /// <summary>Tells this run from another of the same source. No run has 0.</summary>
    public long Token { get; } = Random.Shared.NextInt64(1, long.MaxValue);

    /// <summary>Returns the summary with the run's id.</summary>
    /// <param name="plan">Null if there is none to keep.</param>
    public async Task<ImportSummary> WriteAsync(ImportSummary summary, ImportPlan? plan, CancellationToken cancellation)
    {
        if (!isKept)
        {
            return summary;
        }

        var run = new ImportRun(summary)
        {
            Token = Token,
            By = options.Submitter,
            File = file.Name,
            FileTime = options.FileTime,
            Sha256 = file.Digest.Finish(),
        };
        var most = summary.Outcome == ImportOutcome.Stopped ? MostStoppedChanges : MostAppliedChanges;
        List<RunLine> lines = [.. findings.Lines(), .. plan is null ? [] : LinesOf(plan, most)];
        var written = await store.WriteRunAsync(new RunDetails(run, lines), cancellation);
        return summary with { Id = written.Id };
    }

    private static IEnumerable<RunLine> LinesOf(ImportPlan plan, int mostChanges)
    {
        var losses = plan.Access.Where(change => !change.Gains);
        var gains = plan.Access.Where(change => change.Gains);
        foreach (var change in losses.Concat(gains).Take(mostChanges))
        {
            yield return LineOf(change);
        }

        if (plan.Access.Count > mostChanges)
        {
            yield return new RunLine(
                RunLineKind.Warning,
                Subject: null,
                $"… and {plan.Access.Count - mostChanges:N0} more changes of access"
            );
        }

        foreach (var changes in plan.Effects.Attributes)
        {
            var counts =
                $"{changes.Name} changes for {Text.Count(changes.Changed, "subject")}, and is emptied for {changes.Emptied:N0}";
            yield return new RunLine(RunLineKind.Attribute, Subject: null, counts);
            foreach (var example in changes.Examples)
            {
                yield return new RunLine(
                    RunLineKind.Attribute,
                    example.Subject,
                    $"{changes.Name}: {example.Describe()}"
                );
            }
        }
    }

    private static RunLine LineOf(AccessChange change)
    {
        var until = change.Period.Until is { } time ? $" until {Instants.Readable(time)}" : "";
        var kind = change.Gains ? RunLineKind.Gain : RunLineKind.Lose;
        return new RunLine(kind, change.Subject, $"access from {Instants.Readable(change.Period.From)}{until}");
    }
}
