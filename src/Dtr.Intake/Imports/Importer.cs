using Dtr.Core.Formats;
using Dtr.Core.Imports;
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
    // What a source's run is before its first import.
    private const long NoRun = 0;

    /// <summary>Unless it is a dry run, it leaves an entry in the node's log, whatever its outcome.</summary>
    /// <exception cref="ImportRefusedException">The export cannot be read, or may not follow the source's last.</exception>
    public async Task<ImportResult> RunAsync(InputFile file, CancellationToken cancellation)
    {
        var source = await store.GetSourceAsync(mapping.Source, cancellation);
        var log = new RunLogger(store, file, options, findings, isKept: source.KeepsLog && !options.DryRun);
        try
        {
            return await RunAsync(file, source, log, cancellation);
        }
        catch (ExportRefusedException refusal)
        {
            var summary = new ImportSummary
            {
                Source = mapping.Source,
                AsOf = mapping.AsOf,
                Outcome = ImportOutcome.Refused,
                Cause = refusal.Cause,
            };
            throw new ImportRefusedException(await log.WriteAsync(summary, plan: null, cancellation), refusal);
        }
    }

    /// <summary>The plan for a node that knows nobody, which therefore needs no node.</summary>
    public static async Task<ImportPlan> PlanFirstImportAsync(
        InputFile file,
        Mapping mapping,
        Findings findings,
        IImportProgress progress
    )
    {
        var export = await ReadAsync(file, mapping, SourceMemory.None, findings, progress);
        var plan = new ImportPlan(export, mapping, findings);
        plan.Finish();
        return plan;
    }

    private static async Task<HrExport> ReadAsync(
        InputFile file,
        Mapping mapping,
        SourceMemory memory,
        Findings findings,
        IImportProgress progress
    )
    {
        var export = await progress.TrackAsync(ImportStep.Reading, total: null, _ =>
            Task.FromResult(HrExport.Read(file, mapping, memory, findings))
        );
        RefuseIf(Refusals.OfEmptiness(export, mapping));
        return export;
    }

    private static void RefuseIf(string? cause)
    {
        if (cause is not null)
        {
            throw new ExportRefusedException(cause);
        }
    }

    private async Task<ImportResult> RunAsync(
        InputFile file,
        SourceState source,
        RunLogger log,
        CancellationToken cancellation
    )
    {
        var last = source.LastImport;
        RefuseIf(Refusals.OfOrder(mapping, last, clock.GetUtcNow()));
        var memory = options.Relearns ? SourceMemory.None : source.Memory;
        var export = await ReadAsync(file, mapping, memory, findings, progress);
        RefuseIf(Refusals.OfEmptyFirstExport(export, mapping, last));
        var plan = await progress.TrackAsync(ImportStep.Comparing, total: null, onProgress =>
            PlanAsync(export, onProgress, cancellation)
        );
        RefuseIf(Refusals.OfUnnamedSource(export, plan, mapping, last));
        RefuseIf(options.Relearns ? null : Refusals.OfCut(export, plan));

        var approval = source.Approval?.Sha256 == file.Digest.Finish() ? source.Approval : null;
        var guard = new ImportGuard(export, plan, source, mapping.Guard, approval);
        WarnOfDoubts(export, plan, guard, last);

        var stops = guard.Stops();
        var summary = Summarise(export, plan, guard);
        if (stops.Count > 0)
        {
            var cause = string.Join(' ', stops.Select(stop => stop.Describe()));
            summary = await log.WriteAsync(
                summary with
                {
                    Outcome = ImportOutcome.Stopped,
                    Cause = cause,
                },
                plan,
                cancellation
            );
        }
        else if (options.DryRun)
        {
            summary = summary with { Outcome = ImportOutcome.Previewed };
        }
        else
        {
            var claim = await ClaimAsync(export, Learning.After(export, plan, memory), last, log.Token, cancellation);
            await log.WriteAsync(summary, plan: null, cancellation);
            await ApplyAsync(export, plan, claim, cancellation);
            summary = summary with
            {
                Outcome = ImportOutcome.Applied,
                Applied = plan.Records.Count,
                Rejected = findings.Rejected,
            };
            summary = await log.WriteAsync(summary, plan, cancellation);
        }

        return new ImportResult(summary, stops, plan);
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

    private void WarnOfDoubts(HrExport export, ImportPlan plan, ImportGuard guard, SourceImport? last)
    {
        if (export.Cut is { } cut && !options.Relearns)
        {
            findings.Warn($"{export.File} may be cut off: {cut.Sign}. No change depends on that");
        }

        if (mapping.AsOf < last?.AsOf)
        {
            findings.Warn(
                $"The last export was dated {Instants.Readable(last.AsOf)}, ahead of its import. This one is taken to be newer"
            );
        }

        foreach (var (other, people) in last is null ? plan.Overlaps : [])
        {
            findings.Warn(
                $"The source {Text.Quote(mapping.Source)} is new, but {people:N0} of its people are also in "
                    + $"{Text.Quote(other)}. If the name is a typo, its exits will never end their access from there"
            );
        }

        foreach (var stop in guard.Warnings())
        {
            findings.Warn($"{stop.Describe()} With --strict, that would stop the import");
        }
    }

    private ImportSummary Summarise(HrExport export, ImportPlan plan, ImportGuard guard) =>
        new()
        {
            Source = mapping.Source,
            AsOf = mapping.AsOf,
            Rows = export.RowCount,
            Rejected = findings.Rejected,
            Missing = plan.Missing.Count,
            Changed = plan.Changed,
            Records = plan.Records.Count,
            Deactivations = guard.Deactivations,
            Reactivations = guard.Reactivations,
            Activations = guard.Activations,
            Clearings = plan.Effects.Cleared,
            NeedAttention = findings.NeedingAttention,
            Attributes = plan.Effects.Attributes,
        };

    // The source is claimed first, so that an older export is refused even if this import is cut off.
    private async Task<SourceUpdate> ClaimAsync(
        HrExport export,
        SourceMemory memory,
        SourceImport? last,
        long run,
        CancellationToken cancellation
    )
    {
        var started = new SourceImport(mapping.Source, mapping.Kind, mapping.AsOf, run) { Rows = export.RowCount };
        var claim = new SourceUpdate(started, memory, ExpectedRun: last?.Run ?? NoRun);
        if (!await TryUpdateSourceAsync(claim, cancellation))
        {
            throw new ExportRefusedException(
                $"Another import of {Text.Quote(mapping.Source)} began while this one was comparing. "
                    + "Nothing was applied: run this one again after it."
            );
        }

        return claim;
    }

    private async Task ApplyAsync(HrExport export, ImportPlan plan, SourceUpdate claim, CancellationToken cancellation)
    {
        var receipt = await progress.TrackAsync(ImportStep.Storing, plan.Records.Count, onProgress =>
            store.SubmitAsync(options.Submitter, plan.Records, onProgress, cancellation)
        );
        foreach (var (record, result) in plan.Records.Zip(receipt.Results))
        {
            if (result.Problem is not null)
            {
                findings.Reject(
                    record.Subject,
                    $"{export.File}, subject {Text.Quote(record.Subject)}: {result.Problem}"
                );
            }
        }

        var finished = claim.Import with { Finished = true, Rejected = findings.Rejected };
        if (!await TryUpdateSourceAsync(claim with { Import = finished, ExpectedRun = finished.Run }, cancellation))
        {
            findings.Reject(
                subject: null,
                $"Another import of {Text.Quote(mapping.Source)} ran at the same time. "
                    + "Import the newer export once more, to be sure of the result."
            );
        }
    }

    /// <summary>False if another import has taken the source meanwhile.</summary>
    private async Task<bool> TryUpdateSourceAsync(SourceUpdate update, CancellationToken cancellation)
    {
        var source = await store.UpdateSourceAsync(update, cancellation);
        return source.LastImport?.Run == update.Import.Run;
    }
}
