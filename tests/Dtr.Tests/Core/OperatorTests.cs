namespace Dtr.Tests.Core;

/// <summary>What an operator can do to a subject: hold, release and rewind.</summary>
public class OperatorTests
{
    private readonly TestSubject _person = new();

    [Fact]
    public void No_source_can_lift_an_operator_s_hold_and_a_retried_hold_does_not_outlive_its_release()
    {
        _person.Send(Day(1), Hire());
        _person.Hold(Day(2), orderId: 1);
        _person.Send(Day(2), Fact(Operation.Release, Day(2), "free"), Fact(Operation.Rehire, Day(2), "again"));
        Assert.False(_person.Announced.Active);

        _person.Release(Day(2), orderId: 2);
        var retry = _person.Hold(Day(2), orderId: 1);

        Assert.Null(retry);
        Assert.True(_person.Announced.Active);
    }

    [Fact]
    public void An_operator_s_release_does_not_lift_a_source_s_hold()
    {
        _person.Send(Day(1), Hire(), Fact(Operation.Hold, Day(1), "audit"));
        _person.Hold(Day(2), orderId: 1);

        _person.Release(Day(3), orderId: 2);

        Assert.True(_person.Announced.Held);
    }

    [Fact]
    public void A_hold_and_its_release_are_stored_under_reserved_ids_with_the_reason()
    {
        _person.Send(Day(1), Hire());

        var hold = Assert.Single(_person.Hold(Day(2), orderId: 10).Stored.Records);
        var release = Assert.Single(_person.Release(Day(3), orderId: 11).Stored.Records);

        Assert.Equal("dtr:hold-000000000000000a", hold.FactId);
        Assert.Equal("dtr:operator", hold.Engagement);
        Assert.Equal(AttributeSet.Of(("reason", "stolen laptop")), hold.Attributes);
        Assert.Equal("dtr:release-000000000000000b", release.FactId);
        Assert.Empty(release.Attributes);
    }

    [Fact]
    public void A_hold_does_not_create_a_subject()
    {
        Assert.Null(_person.Hold(Day(1), orderId: 1));
        Assert.False(_person.Subject.Exists);
    }

    [Fact]
    public void A_release_with_no_hold_stores_nothing()
    {
        _person.Send(Day(1), Hire());

        Assert.Null(_person.Release(Day(2), orderId: 1));
    }

    [Fact]
    public void A_rewind_undoes_what_a_fast_clock_fired_and_keeps_an_operator_s_hold()
    {
        _person.Send(Day(1), Hire(), Exit(Day(50)));
        _person.Hold(Day(99), orderId: 1);

        _person.Rewind(Day(2));

        Assert.Equal(Status.Active, _person.Announced.Status);
        Assert.True(_person.Announced.Held);
        Assert.Equal(Day(50), _person.Subject.NextDue);

        _person.Release(Day(3), orderId: 2);
        Assert.True(_person.Announced.Active);
    }

    [Fact]
    public void A_rewind_redates_a_hold_by_a_new_revision_that_wins_on_replay_too()
    {
        _person.Send(Day(1), Hire());
        var hold = _person.Hold(Day(99), orderId: 1).Stored.Records[0];

        var redated = Assert.Single(_person.Rewind(Day(2)).Stored.Records);

        Assert.Equal(hold with { EventId = $"{hold.FactId}-2", Revision = 2, EffectiveAt = Day(2) }, redated);
        Assert.True(_person.Journal.StateAt(Day(2)).Held);
    }

    [Fact]
    public void A_rewind_moves_the_horizon_back_even_when_the_state_stays()
    {
        _person.Send(Day(99), Hire());

        var entry = _person.Rewind(Day(2));

        Assert.Null(entry.Change);
        Assert.Equal(Day(2), _person.Subject.Horizon);
    }

    [Fact]
    public void A_rewind_of_a_horizon_that_is_not_ahead_only_lets_time_pass()
    {
        _person.Send(Day(1), Hire(), Exit(Day(5)));

        Assert.Null(_person.Rewind(Day(1)));
        Assert.Equal(ChangeCause.Timer, _person.Rewind(Day(5)).Change.Cause);
    }
}
