using Dtr.Core.Explanations;
using Dtr.Core.Records;
using Dtr.Core.Subjects;
using Dtr.Tests.Support;

namespace Dtr.Tests.Core;

public class SubjectTests
{
    private readonly Subject _subject = new("E1");
    private readonly SubjectJournal _journal = new("E1", []);
    private long _submissions;

    [Fact]
    public void Outcomes_are_judged_after_the_whole_submission()
    {
        var exit = Exit(Day(50));
        var decision = Send(Day(1), Hire(), exit, exit.MovedTo(Day(60)), Hire());
        Assert.Equal(
            [Outcome.Applied, Outcome.Stale, Outcome.Applied, Outcome.Duplicate],
            decision.Results.Select(result => result.Outcome)
        );
        Assert.Equal(3, decision.Entry.Stored.Records.Count);
    }

    [Fact]
    public void A_retried_submission_gets_its_first_outcomes_and_stores_nothing()
    {
        var submission = new Submission(7, "hr", [Hire(), Hire(), Hire().With("a", "b")]);
        var first = _subject.Decide(submission, Day(1));
        _subject.Apply(first.Entry);
        var retry = _subject.Decide(submission, Day(1));
        Assert.Null(retry.Entry);
        Assert.Equal(first.Results.Select(result => result.Outcome), retry.Results.Select(result => result.Outcome));
    }

    [Fact]
    public void A_reused_event_id_is_a_conflict_and_its_termination_is_not_dropped()
    {
        Send(Day(9), Hire());
        var decision = Send(Day(9), Exit(Day(5)) with { EventId = Hire().EventId });
        Assert.Equal(RecordResult.Applied with { Conflict = true }, decision.Results[0]);
        Assert.Equal(ChangeType.Deactivated, decision.Entry.Change.Type);
        Assert.All(Explain(Day(9)), item => Assert.True(item.Conflict));
    }

    [Fact]
    public void Rescinding_an_exit_that_has_fired_reactivates()
    {
        Send(Day(1), Hire(), Exit(Day(5)));
        Commit(_subject.Advance(Day(5)));
        var change = Send(Day(6), Exit(Day(5)).Cancelled()).Entry.Change;
        Assert.Equal((3, ChangeType.Activated, ChangeCause.Arrival), (change.Version, change.Type, change.Cause));
    }

    [Fact]
    public void An_exit_and_a_rehire_that_both_fell_due_announce_nothing()
    {
        Send(Day(1), Hire(), Exit(Day(5)), Fact(Operation.Rehire, Day(6), "back"));
        var entry = _subject.Advance(Day(7));
        Assert.Null(entry.Change);
        Assert.Equal(["exit", "back"], entry.Unscheduled);
    }

    [Fact]
    public void Ending_a_suspended_person_is_a_deactivation_too()
    {
        Assert.Equal(
            ChangeType.Updated,
            Send(Day(3), Hire(), Fact(Operation.Suspend, Day(2), "leave")).Entry.Change.Type
        );
        Assert.Equal(ChangeType.Deactivated, Send(Day(3), Exit(Day(3))).Entry.Change.Type);
    }

    [Fact]
    public void No_source_can_lift_an_operator_s_hold_and_a_retried_hold_does_not_outlive_its_release()
    {
        Send(Day(1), Hire());
        Commit(_subject.SetHold(new(1, "op", true, "stolen laptop"), Day(2)));
        Send(Day(2), Fact(Operation.Release, Day(2), "free"), Fact(Operation.Rehire, Day(2), "again"));
        Assert.False(_subject.Announced.Active);
        Commit(_subject.SetHold(new(2, "op", false, null), Day(2)));
        Assert.Null(_subject.SetHold(new(1, "op", true, "stolen laptop"), Day(2)));
        Assert.True(_subject.Announced.Active);
    }

    [Fact]
    public void A_full_subject_refuses_new_records_but_takes_replays_and_holds()
    {
        var results = Send(
            Day(1),
            [.. Enumerable.Range(0, Limits.SubjectRecords + 1).Select(i => Hire() with { EventId = $"e{i}" })]
        ).Results;
        Assert.Contains("100,000", Assert.Single(results, result => result.Outcome == Outcome.Rejected).Problem.Cause);
        Assert.Equal(Outcome.Duplicate, Send(Day(1), Hire() with { EventId = "e0" }).Results[0].Outcome);
        Assert.True(_subject.SetHold(new(1, "op", true, "why"), Day(1)).Change.State.Held);
    }

    [Fact]
    public void An_exit_that_closes_nothing_while_another_engagement_is_open_warns_the_sender()
    {
        Send(Day(1), Hire() with { Engagement = "staff" });
        Assert.Contains("engagement \"staff\" stays open", Send(Day(1), Exit(Day(30))).Results[0].Warning);
        Assert.Null(Send(Day(1), Exit(Day(30)).Revised() with { Engagement = "staff" }).Results[0].Warning);
    }

    [Fact]
    public void Each_record_is_explained()
    {
        var leave = Fact(Operation.Suspend, Day(2), "leave");
        Send(
            Day(1),
            Hire(),
            Exit(Day(9)),
            Exit(Day(9)).MovedTo(Day(4)),
            leave,
            leave.Cancelled(),
            Fact(Operation.Update, Day(5), "late"),
            Fact(Operation.Rehire, Day(20), "back")
        );
        var history = Explain(Day(10));
        Assert.Equal(
            [
                (Verdict.Won, null),
                (Verdict.Superseded, "exit-2"),
                (Verdict.Won, null),
                (Verdict.Cancelled, "leave-2"),
                (Verdict.Cancelled, null),
                (Verdict.NoEffect, null),
                (Verdict.Scheduled, null),
            ],
            history.Select(item => (item.Verdict, item.SupersededBy))
        );
        Assert.Contains("outside any engagement", Assert.Single(history.SelectMany(item => item.Warnings)));
    }

    [Fact]
    public void An_exit_with_no_hire_is_pointed_out()
    {
        Send(Day(1), Exit(Day(0)));
        Assert.Equal(["an exit with no hire before it"], Explain(Day(1))[0].Warnings);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 0)]
    public void An_exit_and_a_rehire_at_one_instant_are_pointed_out_unless_the_source_ordered_them(
        int effectiveSequence,
        int warnings
    )
    {
        Send(
            Day(9),
            Hire(),
            Exit(Day(5)) with
            {
                Sequence = 1,
            },
            Fact(Operation.Rehire, Day(5), "back") with
            {
                Sequence = 2,
                EffectiveSequence = effectiveSequence,
            }
        );
        Assert.Equal(
            warnings,
            Explain(Day(9)).SelectMany(item => item.Warnings).Count(warning => warning.Contains("only the sequence"))
        );
    }

    [Fact]
    public void A_rewind_undoes_what_a_fast_clock_fired_and_keeps_an_operator_s_hold()
    {
        Send(Day(1), Hire(), Exit(Day(50)));
        Commit(_subject.SetHold(new(1, "op", true, "why"), Day(99)));
        Commit(_subject.Rewind("op", Day(2)));
        Assert.Equal(
            (Status.Active, true, Day(50)),
            (_subject.Announced.Status, _subject.Announced.Held, _subject.NextDue)
        );
        Commit(_subject.SetHold(new(2, "op", false, null), Day(3)));
        Assert.True(_subject.Announced.Active);
    }

    private Decision Send(DateTimeOffset now, params FactRecord[] records)
    {
        var decision = _subject.Decide(new(++_submissions, "hr", records), now);
        Commit(decision.Entry);
        return decision;
    }

    private void Commit(Entry entry)
    {
        if (entry is not null)
        {
            _subject.Apply(entry);
            _journal.Entries.Add(entry);
        }
    }

    private List<ExplainedRecord> Explain(DateTimeOffset horizon) => Explainer.Explain(_journal, horizon);
}
