using Dtr.Core.Reconciliation;
using Dtr.Core.Records;
using Dtr.Core.Subjects;

namespace Dtr.Core.Explanations;

/// <summary>Says of each stored record why it counts or does not.</summary>
internal static class Explainer
{
    /// <summary>The subject's records in order of arrival, judged at the horizon.</summary>
    public static List<ExplainedRecord> Explain(SubjectJournal journal, DateTimeOffset horizon)
    {
        var index = new FactIndex();
        foreach (var record in journal.Records)
        {
            index.Add(record);
        }

        var timeline = Timeline.Of(index.Winners);
        var engagements = new Engagements();
        var effects = timeline.Facts.ToArray().ToDictionary(fact => fact, engagements.Apply);
        var warnings = Suspicions.All(timeline, effects);

        return [.. journal.Entries.SelectMany(entry => entry.Stored.Records, ExplainOne)];

        ExplainedRecord ExplainOne(Entry entry, FactRecord record)
        {
            var winner = index.WinnerOf(record.FactId) ?? record;
            var (verdict, reason) = winner == record ? OfWinner(record, effects, horizon) : OfLoser(record, winner);
            return new()
            {
                Record = record,
                ReceivedAt = entry.RecordedAt,
                SubmittedBy = entry.Stored.By,
                Verdict = verdict,
                Reason = reason,
                SupersededBy = winner == record ? null : winner.EventId,
                Conflict = index.UsesOf(record.EventId) > 1,
                Warnings = [.. warnings[record]],
            };
        }
    }

    private static Judgement OfLoser(FactRecord loser, FactRecord winner)
    {
        var supersession = Supersession.Of(loser, winner).Describe();
        return winner.State == RecordState.Canceled
            ? new Judgement(Verdict.Cancelled, $"cancelled {supersession}")
            : new Judgement(Verdict.Superseded, $"superseded {supersession}");
    }

    private static Judgement OfWinner(FactRecord fact, Dictionary<FactRecord, Effect> effects, DateTimeOffset horizon)
    {
        if (fact.State == RecordState.Canceled)
        {
            return new Judgement(Verdict.Cancelled, "cancels its fact");
        }

        var effect = effects[fact];
        var reason = ReasonFor(fact, effect);
        if (fact.EffectiveAt > horizon)
        {
            return new Judgement(Verdict.Scheduled, reason);
        }

        var hasEffect = effect is Effect.Applied or Effect.ExitWithoutHire;
        return new Judgement(hasEffect ? Verdict.Won : Verdict.NoEffect, reason);
    }

    private static string ReasonFor(FactRecord fact, Effect effect)
    {
        var engagement = Suspicions.Name(fact.Engagement);
        return (effect, fact.Operation) switch
        {
            (Effect.NotOpen, _) => $"{engagement} is not open at that time",
            (Effect.AlreadyEnded, _) when fact.Engagement == RecordRules.EveryEngagement =>
                "no engagement is open at that time",
            (Effect.AlreadyEnded, _) => $"{engagement} has already ended by then",
            (Effect.NotHeld, _) => $"{engagement} has no hold at that time",
            (_, Operation.Hire or Operation.Rehire) => $"makes {engagement} active",
            (_, Operation.Update) => $"updates {engagement}",
            (_, Operation.Terminate) => $"ends {engagement}",
            (_, Operation.Suspend) => $"suspends {engagement}",
            (_, Operation.Resume) => $"resumes {engagement}",
            (_, Operation.Hold) => fact.Engagement == OperatorFacts.Engagement
                ? "an operator stops access"
                : $"puts a hold on {engagement}",
            _ => fact.Engagement == OperatorFacts.Engagement
                ? "an operator lifts the hold"
                : $"lifts the hold on {engagement}",
        };
    }

    private readonly record struct Judgement(Verdict Verdict, string Reason);
}
