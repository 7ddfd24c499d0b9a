using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Imports;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Records;
using Dtr.Intake.Exports;
using Dtr.Intake.Imports;

namespace Dtr.Cli.Imports;

internal sealed class ImportCommand(Invocation invocation, DtrClient client, Mapping mapping)
{
    private readonly Findings _findings = new(Terminal.Note, Terminal.Warn, Terminal.Reject);

    public static Command Create()
    {
        var command = new Command(
            "import",
            "Bring the node in line with an HR export: a roster or an action log"
        ).WithMapping();
        Array.ForEach<Option>([Flags.DryRun, Flags.AllowDeactivations, Flags.AllowReactivations], command.Add);
        return command.Asks(Commands.WriteTimeout, (invocation, client) =>
            new ImportCommand(invocation, client, new MappingReader(invocation).Read()).RunAsync()
        );
    }

    private async Task<Exit> RunAsync()
    {
        var export = await ConvertCommand.ReadAsync(invocation, mapping, _findings);
        var (last, guard) = await client.GetSourceAsync(mapping.Source, default);
        RequireSuccessorOf(last);

        var plan = await PlanAsync(export);
        foreach (var (other, people) in last is null ? plan.Overlaps : [])
        {
            Terminal.Warn(
                $"The source {Text.Quote(mapping.Source)} is new, but {people:N0} of its people are also in {Text.Quote(other)}. If the name is a typo, its exits will never end their access from there"
            );
        }

        var (stops, dryRun) = (Stops(export, plan, guard).ToList(), invocation[Flags.DryRun]);
        if (dryRun)
        {
            Preview(plan);
        }
        else if (stops.Count == 0)
        {
            await ApplyAsync(export, plan, last);
        }

        Summarise(export, plan, applied: !dryRun && stops.Count == 0);
        stops.ForEach(Terminal.Error);
        return stops.Count > 0 ? Exit.Guarded
            : _findings.Rejected > 0 ? Exit.Partial
            : Exit.Done;
    }

    private void RequireSuccessorOf(SourceImport? last)
    {
        if (mapping.AsOf > DateTimeOffset.UtcNow + Limits.ModifiedAhead)
        {
            throw new DtrException("--as-of is more than a day ahead. Give the time at which the export was made.");
        }

        if (last?.AsOf > mapping.AsOf)
        {
            throw new DtrException(
                $"This export, as of {Instants.Format(mapping.AsOf)}, is older than the last one of {Text.Quote(mapping.Source)}, as of {Instants.Format(last.AsOf)}. Import a newer one, or check --as-of and --source."
            );
        }

        if (last is not null && (last.Kind == SourceKind.ActionLog) != (mapping.Log is not null))
        {
            throw new DtrException(
                $"The source {Text.Quote(mapping.Source)} is {((last.Kind == SourceKind.ActionLog) ? "an action log" : "a roster")}, and this export is not. Give it a --source of its own."
            );
        }
    }

    private Task<ImportPlan> PlanAsync(HrExport export) =>
        ProgressBar.RunAsync("Comparing subjects", null, async done =>
        {
            var plan = new ImportPlan(export, mapping, _findings);
            for (var after = ""; after is not null; )
            {
                var page = await client.GetFactsAsync(after, default);
                foreach (var (subject, winners) in page.Items)
                {
                    plan.Compare(subject, winners);
                    done(1);
                }
                after = page.Next;
            }

            plan.Finish();
            return plan;
        });

    private IEnumerable<string> Stops(HrExport export, ImportPlan plan, MassChangeGuard guard)
    {
        if (
            (export.RowCount == 0 ? new(0, 0) : guard).Stops(
                plan.Deactivations,
                plan.Active,
                invocation.Get(Flags.AllowDeactivations)
            )
        )
        {
            yield return Stop(
                export.RowCount == 0 ? "is empty, so it would end the access of" : "would end or shorten the access of",
                plan.Deactivations,
                Flags.AllowDeactivations
            );
        }

        if (guard.Stops(plan.Reactivations, plan.Active, invocation.Get(Flags.AllowReactivations)))
        {
            yield return Stop("would revive or withdraw the exit of", plan.Reactivations, Flags.AllowReactivations);
        }

        string Stop(string what, int people, Option flag) =>
            $"{export.File} {what} {Text.Count(people, "subject")}, and the source has {plan.Active:N0} active. Nothing was applied. See who with --dry-run; if it is right, add {flag.Name} {people}.";
    }

    // The source is claimed first, so that an older export is refused even if this import is cut off.
    private async Task ApplyAsync(HrExport export, ImportPlan plan, SourceImport? last)
    {
        var source = new SourceImport(
            mapping.Source,
            mapping.Log is null ? SourceKind.Roster : SourceKind.ActionLog,
            mapping.AsOf,
            Random.Shared.NextInt64(1, long.MaxValue)
        )
        {
            Rows = export.RowCount,
        };
        if ((await client.UpdateSourceAsync(source, last?.Run ?? 0, default)).LastImport?.Run != source.Run)
        {
            throw new DtrException(
                $"Another import of {Text.Quote(mapping.Source)} began while this one was comparing. Nothing was applied: run this one again after it."
            );
        }

        var receipt = await ProgressBar.RunAsync("Storing records", plan.Records.Count, done =>
            client.SubmitAsync(client.Name, plan.Records, done, CancellationToken.None)
        );
        foreach (
            var (record, result) in plan
                .Records.Zip(receipt.Results, (record, result) => (record, result))
                .Where(pair => pair.result.Problem is not null)
        )
        {
            _findings.Reject($"{export.File}, subject {Text.Quote(record.Subject)}: {result.Problem}");
        }

        source = source with { Finished = true, Rejected = _findings.Rejected };
        if ((await client.UpdateSourceAsync(source, source.Run, default)).LastImport?.Run != source.Run)
        {
            _findings.Reject(
                $"Another import of {Text.Quote(mapping.Source)} ran at the same time. Import the newer export once more, to be sure of the result."
            );
        }
    }

    private void Preview(ImportPlan plan) =>
        new Listing<PreviewLine>(
            invocation.Out,
            "Nobody would gain or lose access.",
            ["SUBJECT", "WOULD", "FROM", "UNTIL"],
            line =>
                [
                    line.Subject,
                    new($"{line.Would} access", line.Would == "gain" ? Tone.Good : Tone.Bad),
                    Instants.Readable(line.From),
                    line.Until is { } until ? Instants.Readable(until) : "-",
                ]
        ).Print(
            plan.Access.OrderBy(change => change.Gains)
                .ThenBy(change => change.Period.From)
                .ThenBy(change => change.Subject, Text.CodePointOrder)
                .Select(change => new PreviewLine(
                    change.Subject,
                    change.Gains ? "gain" : "lose",
                    change.Period.From,
                    change.Period.Until
                ))
        );

    private void Summarise(HrExport export, ImportPlan plan, bool applied)
    {
        var (records, rejected) = (plan.Records.Count, _findings.Rejected);
        invocation.Out.Result(
            new
            {
                mapping.Source,
                mapping.AsOf,
                rows = export.RowCount,
                rejected,
                missing = plan.Missing.Count,
                plan.Changed,
                records,
                applied = applied ? records : 0,
                plan.Deactivations,
                plan.Reactivations,
            },
            $"{Text.Count(export.RowCount, "row")} as of {Instants.Readable(mapping.AsOf)}, {rejected:N0} rejected, {plan.Missing.Count:N0} missing. "
                + (
                    records == 0
                        ? "Nothing differs."
                        : $"{(applied ? "Stored" : "Would store")} {Text.Count(records, "record")} for {Text.Count(plan.Changed, "subject")}."
                )
        );
        invocation.Out.Flush();
    }

    private sealed record PreviewLine(string Subject, string Would, DateTimeOffset From, DateTimeOffset? Until);
}
