using Dtr.Cli.Shell;
using Dtr.Core.Accounts;
using Dtr.Core.Explanations;
using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;

namespace Dtr.Cli.Subjects;

/// <summary>The auditor's view: facts in the order in which they take effect, each with its winner first and what that replaced beneath.</summary>
internal static class HistoryView
{
    private const string Indent = "                ";

    public static void Print(Terminal terminal, IReadOnlyList<ExplainedRecord> history)
    {
        var facts = history
            .GroupBy(item => item.Record.FactId)
            .Select(fact =>
                fact.OrderBy(item => item.SupersededBy is not null)
                    .ThenByDescending(item => item.Record.ModifiedAt)
                    .ToList()
            )
            .OrderBy(revisions => revisions[0].Record, RecordOrder.Application)
            .ToList();
        terminal.Line(
            new Cell($"{Text.Count(history.Count, "record")} about {Text.Count(facts.Count, "fact")}", Tone.Faint)
        );
        foreach (var revisions in facts)
        {
            var winner = revisions[0].Record;
            terminal.Line();
            terminal.Line(
                new Cell(
                    $"{Instants.Readable(winner.EffectiveAt)}  {winner.Operation.Word()}",
                    winner.State == RecordState.Canceled ? Tone.Faint : Tone.Strong
                ),
                $"  fact {winner.FactId}"
            );
            revisions.ForEach(item => PrintRevision(terminal, item, winner));
        }
    }

    public static void Print(Terminal terminal, IReadOnlyList<DeliveredChange> changes)
    {
        terminal.Line();
        terminal.Line(new Cell($"{Text.Count(changes.Count, "change")} announced", Tone.Faint));
        foreach (var (change, deliveries) in changes)
        {
            terminal.Line(
                new Cell($"{Instants.Readable(change.RecordedAt)}  {change.Type.Word()}", Tone.Strong),
                $"  version {change.Version}, {(change.DueAt is { } due ? $"by a timer due {Instants.Readable(due)}" : "on a record's arrival")}"
            );
            foreach (var delivery in deliveries)
            {
                terminal.Line(
                    "  ",
                    delivery.At is { } at
                        ? $"{Instants.Readable(at)}  {delivery.Target} {delivery.Describe()}"
                        : new Cell($"{delivery.Target} {delivery.Describe()}", Tone.Caution)
                );
            }
        }
    }

    private static void PrintRevision(Terminal terminal, ExplainedRecord item, FactRecord winner)
    {
        var (record, tone) = (item.Record, item.SupersededBy is null ? Tone.Plain : Tone.Faint);
        Cell verdict = item.Verdict switch
        {
            Verdict.Won => new("✓ in effect ", Tone.Good),
            Verdict.Scheduled => new("→ scheduled ", Tone.Future),
            Verdict.NoEffect => new("○ no effect ", Tone.Caution),
            Verdict.Cancelled => new("✗ cancelled ", item.SupersededBy is null ? Tone.Bad : Tone.Faint),
            _ => new("· superseded", Tone.Faint),
        };
        terminal.Line("  ", verdict, new Cell($"  {record.EventId}: {item.Reason}", tone));
        if (
            (record.Operation, record.EffectiveAt, record.Engagement)
            != (winner.Operation, winner.EffectiveAt, winner.Engagement)
        )
        {
            terminal.Line(
                Indent,
                new Cell(
                    $"said {record.Operation.Word()} at {Instants.Readable(record.EffectiveAt)}{(record.Engagement == winner.Engagement ? "" : $" for {Suspicions.Name(record.Engagement)}")}",
                    tone
                )
            );
        }

        if (record.Attributes.Count > 0)
        {
            terminal.Line(Indent, new Cell(Tables.Attributes(record.Attributes), tone));
        }

        terminal.Line(
            Indent,
            new Cell(
                $"modified {Instants.Readable(record.ModifiedAt)}, received {Instants.Readable(item.ReceivedAt)} from {item.SubmittedBy}",
                Tone.Faint
            )
        );
        foreach (
            var warning in item.Conflict
                ? item.Warnings.Prepend("another record has this event id and different content")
                : item.Warnings
        )
        {
            terminal.Line(Indent, new Cell($"! {warning}", Tone.Caution));
        }
    }
}
