using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>Reports the rows of one person's log that, as they stand, do not do what they seem meant to.</summary>
internal sealed class LogDoubts(SourceFacts facts, ListedPerson person, DateTimeOffset asOf, Findings findings)
{
    private string Name => Text.Quote(facts.Subject);

    public void Report()
    {
        var rows = new Dictionary<string, ActionRow>();
        foreach (var row in person.Rows.Cast<ActionRow>().Where(row => row.Operation is not null))
        {
            rows[row.Fact] = row;
        }

        var timeline = facts.RevisedTimeline();
        var engagements = new Engagements();
        var lastStartsAndExits = new Dictionary<string, FactRecord>();
        foreach (var fact in timeline.Facts)
        {
            var effect = engagements.Apply(fact);
            if (fact.Operation is not (Operation.Hire or Operation.Rehire or Operation.Terminate))
            {
                continue;
            }

            var previous = lastStartsAndExits.GetValueOrDefault(fact.Engagement);
            lastStartsAndExits[fact.Engagement] = fact;
            if (!rows.TryGetValue(facts.NameOf(fact), out var row))
            {
                continue;
            }

            if (effect == Effect.ExitWithoutHire)
            {
                ReportStrayExit(fact, row, [.. engagements.Open], timeline);
            }
            else if (previous is not null && !rows.ContainsKey(facts.NameOf(previous)))
            {
                ReportIfPostponed(fact, row, previous);
            }
        }
    }

    private static bool IsExit(FactRecord fact) => fact.Operation == Operation.Terminate;

    private bool IsNew(FactRecord fact) => facts.Revisions.ContainsKey(fact.FactId);

    // The exit is stored all the same, since its hire may yet come in a later export.
    private void ReportStrayExit(FactRecord exit, ActionRow row, List<string> open, Timeline timeline)
    {
        var later = timeline.FoldTo(exit.EffectiveAt > asOf ? exit.EffectiveAt : asOf);
        if (open.Find(later.Open.Contains) is not { } stillOpen)
        {
            if (IsNew(exit) && facts.Known.Count == 0 && open.Count == 0)
            {
                findings.WarnOfKind(
                    "exits with no hire",
                    facts.Subject,
                    $"{row.Place}: {Name} has an exit, but no hire before it"
                );
            }

            return;
        }

        var message =
            $"{row.Place}: the exit of {Name} closes nothing, since there is no hire into {Text.Quote(exit.Engagement)}. "
            + $"They keep access through {Text.Quote(stillOpen)}. Mend the row's engagement, or hold them";
        if (IsNew(exit))
        {
            findings.Reject(facts.Subject, message);
        }

        findings.NeedAttention(facts.Subject, IsNew(exit) ? $"{Name} has an exit that closes nothing" : message);
    }

    // A row whose date has moved is a new fact, and only a flag or a complete log takes the old one back.
    private void ReportIfPostponed(FactRecord fact, ActionRow row, FactRecord previous)
    {
        if (!IsNew(fact) || IsExit(fact) != IsExit(previous))
        {
            return;
        }

        var what = IsExit(fact) ? "exit" : "start";
        findings.NeedAttention(
            facts.Subject,
            $"{row.Place}: {Name} has an earlier {what}, at {Instants.Readable(previous.EffectiveAt)}, which still counts. "
                + "If it was postponed, flag its row as rescinded, or import the whole log with --complete"
        );
    }
}
