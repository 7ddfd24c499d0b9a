using Dtr.Cli.Shell;
using Dtr.Core.Accounts;
using Dtr.Core.Explanations;
using Dtr.Core.Formats;

namespace Dtr.Cli.Subjects;

/// <summary>The auditor's view of one subject: its records, fact by fact, and the changes that it announced.</summary>
internal static class HistoryView
{
    // Sets a revision's details under its text, past the verdict.
    private const string Indent = "                ";

    public static void PrintRecords(Terminal terminal, IReadOnlyList<ExplainedRecord> history)
    {
        var facts = FactHistory.Of(history);
        var summary = $"{Text.Count(history.Count, "record")} about {Text.Count(facts.Count, "fact")}";
        terminal.Line(new Cell(summary, Tone.Faint));
        foreach (var fact in facts)
        {
            terminal.Line();
            PrintFact(terminal, fact);
        }
    }

    public static void PrintChanges(Terminal terminal, IReadOnlyList<DeliveredChange> changes)
    {
        terminal.Line();
        terminal.Line(new Cell($"{Text.Count(changes.Count, "change")} announced", Tone.Faint));
        foreach (var (change, deliveries) in changes)
        {
            var heading = new Cell($"{Instants.Readable(change.RecordedAt)}  {change.Type.Word()}", Tone.Strong);
            var cause = change.DueAt is { } due ? $"by a timer due {Instants.Readable(due)}" : "on a record's arrival";
            terminal.Line(heading, $"  version {change.Version}, {cause}");
            foreach (var delivery in deliveries)
            {
                terminal.Line("  ", DeliveryCell(delivery));
            }
        }
    }

    private static void PrintFact(Terminal terminal, FactHistory fact)
    {
        var winner = fact.Winner;
        var tone = winner.State == RecordState.Canceled ? Tone.Faint : Tone.Strong;
        var heading = new Cell($"{Instants.Readable(winner.EffectiveAt)}  {winner.Operation.Word()}", tone);
        terminal.Line(heading, $"  fact {winner.FactId}");
        foreach (var revision in fact.Revisions)
        {
            PrintRevision(terminal, revision, winner);
        }
    }

    private static void PrintRevision(Terminal terminal, ExplainedRecord revision, FactRecord winner)
    {
        var record = revision.Record;
        var tone = revision.SupersededBy is null ? Tone.Plain : Tone.Faint;
        terminal.Line("  ", VerdictCell(revision), new Cell($"  {record.EventId}: {revision.Reason}", tone));

        if (Disagrees(record, winner))
        {
            var engagement = record.Engagement == winner.Engagement ? "" : $" for {Suspicions.Name(record.Engagement)}";
            var claim = $"said {record.Operation.Word()} at {Instants.Readable(record.EffectiveAt)}{engagement}";
            terminal.Line(Indent, new Cell(claim, tone));
        }

        if (record.Attributes.Count > 0)
        {
            terminal.Line(Indent, new Cell(Tables.Attributes(record.Attributes), tone));
        }

        var origin =
            $"modified {Instants.Readable(record.ModifiedAt)}, "
            + $"received {Instants.Readable(revision.ReceivedAt)} from {revision.SubmittedBy}";
        terminal.Line(Indent, new Cell(origin, Tone.Faint));

        foreach (var warning in FactHistory.WarningsOf(revision))
        {
            terminal.Line(Indent, new Cell($"! {warning}", Tone.Caution));
        }
    }

    private static bool Disagrees(FactRecord record, FactRecord winner) =>
        record.Operation != winner.Operation
        || record.EffectiveAt != winner.EffectiveAt
        || record.Engagement != winner.Engagement;

    private static Cell VerdictCell(ExplainedRecord revision) =>
        revision.Verdict switch
        {
            Verdict.Won => new Cell("✓ in effect ", Tone.Good),
            Verdict.Scheduled => new Cell("→ scheduled ", Tone.Future),
            Verdict.NoEffect => new Cell("○ no effect ", Tone.Caution),
            Verdict.Cancelled => new Cell("✗ cancelled ", revision.SupersededBy is null ? Tone.Bad : Tone.Faint),
            _ => new Cell("· superseded", Tone.Faint),
        };

    private static Cell DeliveryCell(Delivery delivery)
    {
        var outcome = $"{delivery.Target} {delivery.Describe()}";
        return delivery.At is { } at
            ? new Cell($"{Instants.Readable(at)}  {outcome}")
            : new Cell(outcome, Tone.Caution);
    }
}
