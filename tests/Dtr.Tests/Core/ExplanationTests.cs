using Dtr.Core.Explanations;

namespace Dtr.Tests.Core;

public class ExplanationTests
{
    private readonly TestSubject _person = new();

    [Fact]
    public void Each_record_is_explained()
    {
        var exit = Exit(Day(9));
        var leave = Fact(Operation.Suspend, Day(2), "leave");
        var lateUpdate = Fact(Operation.Update, Day(5), "late");
        var rehire = Fact(Operation.Rehire, Day(20), "back");
        _person.Send(Day(1), Hire(), exit, exit.MovedTo(Day(4)), leave, leave.Cancelled(), lateUpdate, rehire);

        var history = _person.Explain(Day(10));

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
        Assert.All(history, item => Assert.False(item.Conflict));
    }

    [Fact]
    public void A_fact_has_won_from_its_very_instant()
    {
        _person.Send(Day(-1), Hire());

        Assert.Equal(Verdict.Scheduled, _person.Explain(Day(0).AddTicks(-1))[0].Verdict);
        Assert.Equal(Verdict.Won, _person.Explain(Day(0))[0].Verdict);
    }

    [Theory]
    [InlineData(Operation.Hire, Operation.Terminate, "*", Verdict.Won)]
    [InlineData(Operation.Terminate, Operation.Terminate, "*", Verdict.NoEffect)]
    [InlineData(Operation.Terminate, Operation.Terminate, "", Verdict.NoEffect)]
    [InlineData(Operation.Hire, Operation.Hold, "", Verdict.Won)]
    [InlineData(Operation.Hold, Operation.Release, "", Verdict.Won)]
    [InlineData(Operation.Hold, Operation.Release, "other", Verdict.NoEffect)]
    [InlineData(Operation.Hire, Operation.Release, "", Verdict.NoEffect)]
    public void A_fact_has_no_effect_only_when_there_is_nothing_for_it_to_act_on(
        Operation before,
        Operation operation,
        string engagement,
        Verdict verdict
    )
    {
        var fact = Fact(operation, Day(2), "fact") with { Engagement = engagement };
        _person.Send(Day(9), Fact(before, Day(1), "before"), fact);

        Assert.Equal(verdict, _person.Explain(Day(9))[1].Verdict);
    }

    [Fact]
    public void A_loser_is_told_the_first_step_at_which_it_lost()
    {
        var loser = Hire();
        var byContent = loser.With("department", "Support");
        var byEventId = byContent with { EventId = "z" };
        var byRevision = byEventId with { Revision = 2 };
        var bySequence = byRevision with { Sequence = 1 };
        var byTime = bySequence with { ModifiedAt = Day(0) };

        Assert.Equal(Advantage.Content, Supersession.Of(loser, byContent).Advantage);
        Assert.Equal(Advantage.GreaterEventId, Supersession.Of(loser, byEventId).Advantage);
        Assert.Equal(Advantage.HigherRevision, Supersession.Of(loser, byRevision).Advantage);
        Assert.Equal(Advantage.HigherSequence, Supersession.Of(loser, bySequence).Advantage);
        Assert.Equal(Advantage.ModifiedLater, Supersession.Of(loser, byTime).Advantage);
    }

    [Fact]
    public void A_history_lists_facts_in_order_of_effect_each_with_its_winner_first_and_then_the_newest()
    {
        var first = Exit(Day(5));
        var second = first.MovedTo(Day(6));

        // It wins by its revision, so the time of modification alone would not put it first.
        var winner = second.MovedTo(Day(7)) with { ModifiedAt = second.ModifiedAt };
        _person.Send(Day(1), first, second, winner, Hire());

        var facts = FactHistory.Of(_person.Explain(Day(1)));

        Assert.Equal([Hire(), winner], facts.Select(fact => fact.Winner));
        Assert.Equal([winner, second, first], facts[1].Revisions.Select(item => item.Record));
    }

    [Fact]
    public void A_conflict_comes_first_among_a_record_s_warnings()
    {
        _person.Send(Day(1), Exit(Day(0)));
        var item = _person.Explain(Day(1))[0];

        Assert.Equal(item.Warnings, FactHistory.WarningsOf(item));
        Assert.Collection(
            FactHistory.WarningsOf(item with { Conflict = true }),
            warning => Assert.Contains("event id", warning),
            warning => Assert.Contains("no hire", warning)
        );
    }

    [Fact]
    public void An_update_within_an_engagement_is_not_pointed_out()
    {
        _person.Send(Day(1), Hire(), Fact(Operation.Update, Day(2), "move"));

        Assert.Empty(AllWarnings());
    }

    [Fact]
    public void An_exit_with_no_hire_is_pointed_out()
    {
        _person.Send(Day(1), Exit(Day(0)));

        Assert.Equal(["an exit with no hire before it"], _person.Explain(Day(1))[0].Warnings);
    }

    [Fact]
    public void An_exit_that_closes_nothing_is_pointed_out_once_though_the_open_engagement_ends_later()
    {
        var staffExit = Fact(Operation.Terminate, Day(9), "staff-exit") with { Engagement = "staff" };
        _person.Send(Day(1), Hire() with { Engagement = "staff" }, Exit(Day(5)), staffExit);

        Assert.Contains("stays open", Assert.Single(AllWarnings()));
    }

    [Fact]
    public void An_exit_that_closes_nothing_is_not_pointed_out_when_all_else_ends_at_the_same_instant()
    {
        var again = Fact(Operation.Terminate, Day(5), "again");
        var staffHire = Fact(Operation.Hire, Day(0), "staff-hire") with { Engagement = "staff" };
        var staffExit = Fact(Operation.Terminate, Day(5), "staff-exit") with { Engagement = "staff" };
        var laterHire = Fact(Operation.Rehire, Day(9), "staff-back") with { Engagement = "staff" };
        _person.Send(Day(1), Hire(), staffHire, Exit(Day(3)), again, staffExit, laterHire);

        Assert.Empty(AllWarnings());
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 0)]
    public void An_exit_and_a_rehire_at_one_instant_are_pointed_out_unless_the_source_ordered_them(
        int effectiveSequence,
        int warnings
    )
    {
        var exit = Exit(Day(5)) with { Sequence = 1 };
        var rehire = Fact(Operation.Rehire, Day(5), "back") with { Sequence = 2 };
        _person.Send(Day(9), Hire(), exit, rehire with { EffectiveSequence = effectiveSequence });

        Assert.Equal(warnings, AllWarnings().Count(warning => warning.Contains("only the sequence")));
    }

    [Theory]
    [InlineData("", "back", "only the fact id puts the exit last")]
    [InlineData("", "return", "only the fact id puts the start last")]
    [InlineData("*", "return", "only the fact id puts the start last")]
    public void A_tie_between_an_exit_and_a_start_says_which_came_last(string ended, string startId, string warning)
    {
        _person.Send(Day(9), Hire(), Exit(Day(5)) with { Engagement = ended }, Fact(Operation.Rehire, Day(5), startId));

        Assert.Equal(2, AllWarnings().Count(given => given.Contains(warning)));
    }

    [Fact]
    public void An_exit_and_the_start_of_another_engagement_at_one_instant_are_no_tie()
    {
        var contract = Fact(Operation.Hire, Day(5), "contract") with { Engagement = "contract" };
        _person.Send(Day(9), Hire(), Exit(Day(5)), contract);

        Assert.Empty(AllWarnings());
    }

    private IEnumerable<string> AllWarnings() => _person.Explain(Day(9)).SelectMany(item => item.Warnings);
}
