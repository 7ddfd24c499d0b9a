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
        foreach (var row in person.Rows.OfType<ActionRow>().Where(row => row.Operation is not null))
        {
            rows[row.Fact] = row;
        }

        foreach (var ignored in person.Rows.OfType<IgnoredRow>().Where(row => !rows.ContainsKey(row.Fact)))
        {
            ReportIfCorrected(ignored);
        }

        var timeline = facts.RevisedTimeline();
        var engagements = new Engagements();
        var lastStartsAndExits = new Dictionary<string, FactRecord>();
        foreach (var fact in timeline.Facts)
        {
            var effect = engagements.Apply(fact);
            if (!IsStart(fact) && !IsExit(fact))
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

    private static bool IsStart(FactRecord fact) => fact.Operation is Operation.Hire or Operation.Rehire;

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

            ReportIfBeforeStart(exit, row, timeline);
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

    // The year was mistyped, or a joiner has withdrawn and was given an exit as of that day.
    private void ReportIfBeforeStart(FactRecord exit, ActionRow row, Timeline timeline)
    {
        if (!IsNew(exit))
        {
            return;
        }

        var ofEngagement = timeline.Facts.ToArray().Where(fact => fact.Engagement == exit.Engagement);
        var last = ofEngagement.LastOrDefault(fact => IsStart(fact) || IsExit(fact));
        if (last is not null && IsStart(last) && !IsNew(last))
        {
            findings.NeedAttention(
                facts.Subject,
                $"{row.Place}: the exit of {Name} closes nothing, since it comes before their start at "
                    + $"{Instants.Readable(last.EffectiveAt)}. Mend its date, rescind the start, or hold them"
            );
        }
    }

    // Another action on the day of a start is usual, so only an exit needs attention.
    private void ReportIfCorrected(IgnoredRow row)
    {
        if (facts.Find(row.Fact) is not { } fact || !(IsStart(fact) || IsExit(fact)))
        {
            return;
        }

        var what = IsExit(fact) ? "exit" : "start";
        var message =
            $"{row.Place}: its code is ignored, and {Name} has a known {what} on that day, which still counts. "
            + $"If the {what} was corrected to this row, flag it as rescinded, or import the whole log with --complete";
        if (IsExit(fact))
        {
            findings.NeedAttention(facts.Subject, message);
        }
        else
        {
            findings.WarnOfKind("ignored rows on the day of a start", facts.Subject, message);
        }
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
