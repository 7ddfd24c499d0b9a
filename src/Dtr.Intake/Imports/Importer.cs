using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Records;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Imports;

/// <summary>
/// One run of an import, which brings a node in line with an HR export. It is the same inside the node and from the
/// command line.
/// </summary>
/// <param name="findings">Told of notes, warnings and rejections as they are found.</param>
internal sealed class Importer(
    IImportStore store,
    TimeProvider clock,
    Mapping mapping,
    ImportOptions options,
    Findings findings,
    IImportProgress progress
)
{
    // What a source's run is before its first import. No import has it.
    private const long NoRun = 0;

    /// <exception cref="DtrException">The export cannot be read, or may not follow the source's last.</exception>
    public async Task<ImportResult> RunAsync(InputFile file, CancellationToken cancellation)
    {
        var export = await ReadAsync(file, mapping, findings, progress);
        var source = await store.GetSourceAsync(mapping.Source, cancellation);
        RequireSuccessorOf(source.LastImport);

        var plan = await progress.TrackAsync(ImportStep.Comparing, total: null, onProgress =>
            PlanAsync(export, onProgress, cancellation)
        );
        if (source.LastImport is null)
        {
            WarnOfOverlaps(plan);
        }

        var stops = ImportGuard.Check(export, plan, source.Guard, options);
        if (stops.Count > 0)
        {
            return Result(ImportOutcome.Stopped);
        }

        if (options.DryRun)
        {
            return Result(ImportOutcome.Previewed);
        }

        await ApplyAsync(export, plan, source.LastImport, cancellation);
        return Result(ImportOutcome.Applied);

        ImportResult Result(ImportOutcome outcome) => new(outcome, stops, plan, export.RowCount, findings.Rejected);
    }

    /// <summary>The plan for a node that knows nobody, which therefore needs no node.</summary>
    public static async Task<ImportPlan> PlanFirstImportAsync(
        InputFile file,
        Mapping mapping,
        Findings findings,
        IImportProgress progress
    )
    {
        var export = await ReadAsync(file, mapping, findings, progress);
        var plan = new ImportPlan(export, mapping, findings);
        plan.Finish();
        return plan;
    }

    private static async Task<HrExport> ReadAsync(
        InputFile file,
        Mapping mapping,
        Findings findings,
        IImportProgress progress
    )
    {
        var export = await progress.TrackAsync(ImportStep.Reading, total: null, _ =>
            Task.FromResult(HrExport.Read(file, mapping, findings))
        );

        // Where an empty export would end everyone, the guard has the last word.
        if (export.RowCount == 0 && !mapping.EndsTheMissing)
        {
            throw new DtrException($"{file.Name} has no rows. Check the job that exports it.");
        }

        return export;
    }

    private void RequireSuccessorOf(SourceImport? last)
    {
        if (mapping.AsOf > clock.GetUtcNow() + Limits.ModifiedAhead)
        {
            throw new DtrException("--as-of is more than a day ahead. Give the time at which the export was made.");
        }

        if (last is null)
        {
            return;
        }

        if (last.AsOf > mapping.AsOf)
        {
            throw new DtrException(
                $"This export, as of {Instants.Format(mapping.AsOf)}, is older than the last one of "
                    + $"{Text.Quote(mapping.Source)}, as of {Instants.Format(last.AsOf)}. "
                    + "Import a newer one, or check --as-of and --source."
            );
        }

        if (last.Kind != mapping.Kind)
        {
            var kind = last.Kind == SourceKind.ActionLog ? "an action log" : "a roster";
            throw new DtrException(
                $"The source {Text.Quote(mapping.Source)} is {kind}, and this export is not. "
                    + "Give it a --source of its own."
            );
        }
    }

    private async Task<ImportPlan> PlanAsync(HrExport export, Action<int> onProgress, CancellationToken cancellation)
    {
        var plan = new ImportPlan(export, mapping, findings);
        Task<Page<SubjectFacts>>? nextPage = store.GetFactsAsync(after: "", cancellation);
        while (nextPage is not null)
        {
            // The node reads the next page while this one is compared.
            var page = await nextPage;
            nextPage = page.Next is null ? null : store.GetFactsAsync(page.Next, cancellation);
            foreach (var facts in page.Items)
            {
                if (facts.IsSetAside)
                {
                    plan.PassOver(facts.Subject);
                }
                else
                {
                    plan.Compare(facts.Subject, facts.Winners);
                }

                onProgress(1);
            }
        }

        plan.Finish();
        return plan;
    }

    private void WarnOfOverlaps(ImportPlan plan)
    {
        foreach (var (other, people) in plan.Overlaps)
        {
            findings.Warn(
                $"The source {Text.Quote(mapping.Source)} is new, but {people:N0} of its people are also in "
                    + $"{Text.Quote(other)}. If the name is a typo, its exits will never end their access from there"
            );
        }
    }

    // The source is claimed first, so that an older export is refused even if this import is cut off.
    private async Task ApplyAsync(HrExport export, ImportPlan plan, SourceImport? last, CancellationToken cancellation)
    {
        var run = Random.Shared.NextInt64(NoRun + 1, long.MaxValue);
        var started = new SourceImport(mapping.Source, mapping.Kind, mapping.AsOf, run) { Rows = export.RowCount };
        if (!await TryUpdateSourceAsync(started, last?.Run ?? NoRun, cancellation))
        {
            throw new DtrException(
                $"Another import of {Text.Quote(mapping.Source)} began while this one was comparing. "
                    + "Nothing was applied: run this one again after it."
            );
        }

        await StoreAsync(export, plan.Records, cancellation);

        var finished = started with { Finished = true, Rejected = findings.Rejected };
        if (!await TryUpdateSourceAsync(finished, run, cancellation))
        {
            findings.Reject(
                $"Another import of {Text.Quote(mapping.Source)} ran at the same time. "
                    + "Import the newer export once more, to be sure of the result."
            );
        }
    }

    private async Task StoreAsync(HrExport export, List<FactRecord> records, CancellationToken cancellation)
    {
        var receipt = await progress.TrackAsync(ImportStep.Storing, records.Count, onProgress =>
            store.SubmitAsync(options.Submitter, records, onProgress, cancellation)
        );
        foreach (var (record, result) in records.Zip(receipt.Results))
        {
            if (result.Problem is not null)
            {
                findings.Reject($"{export.File}, subject {Text.Quote(record.Subject)}: {result.Problem}");
            }
        }
    }

    /// <summary>False if another import has taken the source since <paramref name="expectedRun"/>.</summary>
    private async Task<bool> TryUpdateSourceAsync(SourceImport import, long expectedRun, CancellationToken cancellation)
    {
        var source = await store.UpdateSourceAsync(import, expectedRun, cancellation);
        return source.LastImport?.Run == import.Run;
    }
}
