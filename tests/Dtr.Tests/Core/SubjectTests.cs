using Dtr.Core.Records;
using Dtr.Core.Subjects;

namespace Dtr.Tests.Core;

public class SubjectTests
{
    private readonly TestSubject _person = new();

    [Fact]
    public void Outcomes_are_judged_after_the_whole_submission()
    {
        var exit = Exit(Day(50));

        var decision = _person.Send(Day(1), Hire(), exit, exit.MovedTo(Day(60)), Hire());

        Assert.Equal([Outcome.Applied, Outcome.Stale, Outcome.Applied, Outcome.Duplicate], OutcomesOf(decision));
        Assert.Equal(3, decision.Entry.Stored.Records.Count);
    }

    [Fact]
    public void A_retried_submission_gets_its_first_outcomes_and_stores_nothing()
    {
        var submission = new Submission(7, "hr", [Hire(), Hire(), Hire().With("a", "b")]);
        var first = _person.Send(Day(1), submission);

        var retry = _person.Send(Day(1), submission);

        Assert.NotNull(first.Entry);
        Assert.Null(retry.Entry);
        Assert.Equal(OutcomesOf(first), OutcomesOf(retry));
    }

    [Fact]
    public void A_retried_record_does_not_conflict_with_itself()
    {
        var submission = new Submission(7, "hr", [Hire()]);

        Assert.Equal([RecordResult.Applied], _person.Send(Day(1), submission).Results);
        Assert.Equal([RecordResult.Applied], _person.Send(Day(1), submission).Results);
    }

    [Fact]
    public void A_reused_event_id_is_a_conflict_and_its_termination_is_not_dropped()
    {
        _person.Send(Day(9), Hire());

        var decision = _person.Send(Day(9), Exit(Day(5)) with { EventId = Hire().EventId });

        Assert.Equal(RecordResult.Applied with { Conflict = true }, decision.Results[0]);
        Assert.Equal(ChangeType.Deactivated, decision.Entry.Change.Type);
        Assert.All(_person.Explain(Day(9)), item => Assert.True(item.Conflict));
    }

    [Fact]
    public void An_event_id_that_is_reused_within_one_submission_is_a_conflict()
    {
        var older = Hire() with { ModifiedAt = Day(-200) };

        var results = _person.Send(Day(1), Hire(), older).Results;

        Assert.Equal([RecordResult.Applied, RecordResult.Stale with { Conflict = true }], results);
    }

    [Fact]
    public void A_receipt_counts_each_outcome_and_the_conflicts()
    {
        var receipt = new Receipt([
            RecordResult.Applied with
            {
                Conflict = true,
            },
            .. Enumerable.Repeat(RecordResult.Stale, 2),
            .. Enumerable.Repeat(RecordResult.Duplicate, 3),
            .. Enumerable.Repeat(RecordResult.Rejected(new Problem("subject", "is empty")), 5),
        ]);

        Assert.Equal(1, receipt.Applied);
        Assert.Equal(2, receipt.Stale);
        Assert.Equal(3, receipt.Duplicate);
        Assert.Equal(5, receipt.Rejected);
        Assert.Equal(1, receipt.Conflicts);
    }

    [Fact]
    public void Rescinding_an_exit_that_has_fired_reactivates()
    {
        _person.Send(Day(1), Hire(), Exit(Day(5)));
        _person.Advance(Day(5));

        var change = _person.Send(Day(6), Exit(Day(5)).Cancelled()).Entry.Change;

        Assert.Equal(3, change.Version);
        Assert.Equal(ChangeType.Activated, change.Type);
        Assert.Equal(ChangeCause.Arrival, change.Cause);
        Assert.Null(change.DueAt);
    }

    [Fact]
    public void A_record_that_arrives_as_an_exit_falls_due_is_not_the_cause_of_the_change()
    {
        _person.Send(Day(1), Hire(), Exit(Day(5)));

        var change = _person.Send(Day(5), Fact(Operation.Rehire, Day(20), "back")).Entry.Change;

        Assert.Equal(ChangeCause.Timer, change.Cause);
        Assert.Equal(Day(5), change.DueAt);
    }

    [Fact]
    public void A_record_that_alters_what_falls_due_is_the_cause_of_the_change()
    {
        _person.Send(Day(1), Hire(), Exit(Day(5)));

        var change = _person.Send(Day(6), Fact(Operation.Hold, Day(6), "hold")).Entry.Change;

        Assert.Equal(ChangeCause.Arrival, change.Cause);
        Assert.Null(change.DueAt);
    }

    [Fact]
    public void A_change_is_due_at_the_last_fact_that_altered_the_state()
    {
        _person.Send(Day(1), Hire(), Exit(Day(5)), Fact(Operation.Update, Day(6), "too-late"));

        Assert.Equal(Day(5), _person.Advance(Day(7)).Change.DueAt);
    }

    [Fact]
    public void An_exit_and_a_rehire_that_both_fell_due_announce_nothing()
    {
        _person.Send(Day(1), Hire(), Exit(Day(5)), Fact(Operation.Rehire, Day(6), "back"));

        var entry = _person.Advance(Day(7));

        Assert.Null(entry.Change);
        Assert.Equal(["exit", "back"], entry.Unscheduled);
    }

    [Fact]
    public void An_entry_leaves_the_rest_of_the_schedule_alone()
    {
        var leave = Fact(Operation.Suspend, Day(10), "leave");
        _person.Send(Day(1), Hire(), leave, Exit(Day(50)));

        var entry = _person.Send(Day(1), leave.MovedTo(Day(5)), Fact(Operation.Resume, Day(20), "return")).Entry;

        Assert.Equal(["leave"], entry.Unscheduled);
        Assert.Equal(["leave", "return"], entry.Scheduled.Select(action => action.FactId));
    }

    [Fact]
    public void Ending_a_suspended_person_is_a_deactivation_too()
    {
        var suspension = _person.Send(Day(3), Hire(), Fact(Operation.Suspend, Day(2), "leave")).Entry.Change;
        var exit = _person.Send(Day(3), Exit(Day(3))).Entry.Change;

        Assert.Equal(ChangeType.Updated, suspension.Type);
        Assert.Equal(ChangeType.Deactivated, exit.Type);
    }

    [Fact]
    public void A_move_is_an_update_and_a_suspension_is_a_deactivation()
    {
        _person.Send(Day(1), Hire());

        var move = _person.Send(Day(2), Fact(Operation.Update, Day(2), "move").With("department", "Legal"));
        var suspension = _person.Send(Day(3), Fact(Operation.Suspend, Day(3), "leave"));

        Assert.Equal(ChangeType.Updated, move.Entry.Change.Type);
        Assert.Equal(ChangeType.Deactivated, suspension.Entry.Change.Type);
    }

    [Fact]
    public void A_full_subject_refuses_new_records_but_takes_replays_and_holds()
    {
        var oneTooMany = Enumerable.Range(0, Limits.SubjectRecords + 1).Select(i => Hire() with { EventId = $"e{i}" });

        var results = _person.Send(Day(1), [.. oneTooMany]).Results;
        var replay = _person.Send(Day(1), Hire() with { EventId = "e0" }).Results[0];
        var hold = _person.Hold(Day(1), orderId: 1);

        var rejected = Assert.Single(results, result => result.Outcome == Outcome.Rejected);
        Assert.Contains("100,000", rejected.Problem.Cause);
        Assert.Equal(Outcome.Duplicate, replay.Outcome);
        Assert.True(hold.Change.State.Held);
    }

    [Fact]
    public void An_exit_that_closes_nothing_while_another_engagement_is_open_warns_the_sender()
    {
        _person.Send(Day(1), Hire() with { Engagement = "staff" });

        var stray = _person.Send(Day(1), Exit(Day(30))).Results[0];
        var corrected = _person.Send(Day(1), Exit(Day(30)).Revised() with { Engagement = "staff" }).Results[0];

        Assert.Contains("engagement \"staff\" stays open", stray.Warning);
        Assert.Null(corrected.Warning);
    }

    [Theory]
    [InlineData("exit-77", "exit-77 ")]
    [InlineData(" exit-77", "exit-77")]
    [InlineData("exit-77 ", "exit-77\u00a0")]
    public void A_fact_id_that_differs_from_another_only_in_outer_spaces_warns_the_sender(string first, string second)
    {
        var exit = Exit(Day(30)) with { FactId = first };
        var cancellation = exit.Revised() with { FactId = second, State = RecordState.Canceled };

        var alone = _person.Send(Day(1), Hire(), exit).Results[1];
        var lookAlike = _person.Send(Day(2), cancellation).Results[0];

        Assert.Null(alone.Warning);
        Assert.Contains($"\"{second}\" differs from \"{first}\"", lookAlike.Warning);
        Assert.Equal(Status.Terminated, _person.Journal.KnownAt(null).StateAt(Day(31)).Status);
    }

    [Fact]
    public void One_submission_gets_at_most_100_warnings()
    {
        _person.Send(Day(1), Hire() with { Engagement = "staff" });
        var strayExits = Enumerable.Range(0, 101).Select(i => Fact(Operation.Terminate, Day(30), $"exit{i}"));

        var results = _person.Send(Day(1), [.. strayExits]).Results;

        Assert.Equal(100, results.Count(result => result.Warning is not null));
    }

    [Fact]
    public void A_journal_s_horizon_follows_the_clock_forward_but_not_back()
    {
        Assert.Equal(Day(3), _person.Journal.HorizonAt(Day(3)));

        _person.Send(Day(5), Hire());

        Assert.Equal(Day(5), _person.Journal.HorizonAt(Day(3)));
        Assert.Equal(Day(7), _person.Journal.HorizonAt(Day(7)));
    }

    [Fact]
    public void What_was_known_at_a_time_includes_what_arrived_at_that_very_instant()
    {
        _person.Send(Day(1), Hire());
        _person.Send(Day(5), Exit(Day(2)));

        Assert.Equal(Status.Active, StatusKnownAt(Day(5).AddTicks(-1)));
        Assert.Equal(Status.Terminated, StatusKnownAt(Day(5)));
        Assert.Equal(Status.Terminated, StatusKnownAt(null));

        Status StatusKnownAt(DateTimeOffset? time) => _person.Journal.KnownAt(time).StateAt(Day(9)).Status;
    }

    private static IEnumerable<Outcome> OutcomesOf(Decision decision) =>
        decision.Results.Select(result => result.Outcome);
}
