using CsCheck;
using Dtr.Core.Reconciliation;
using Dtr.Tests.Support;

namespace Dtr.Tests.Core;

public class PeriodTests
{
    private const int Days = 6;

    // For each day, whether a period covers it. The last day stands for all that follow.
    private static readonly Gen<bool[]> Calendars = Gen.Bool.Array[Days];

    [Fact]
    public void A_period_includes_its_start_and_not_its_end()
    {
        var period = new Period(Day(1), Day(2));

        Assert.False(period.Holds(Day(1).AddTicks(-1)));
        Assert.True(period.Holds(Day(1)));
        Assert.True(period.Holds(Day(2).AddTicks(-1)));
        Assert.False(period.Holds(Day(2)));
    }

    [Fact]
    public void A_period_with_no_end_holds_for_ever() =>
        Assert.True(new Period(Day(1), Until: null).Holds(DateTimeOffset.MaxValue));

    [Fact]
    public void Taking_periods_from_others_leaves_exactly_the_days_that_they_do_not_cover() =>
        Gen.Select(Calendars, Calendars)
            .Holds(given =>
            {
                var (covered, taken) = given;
                var left = covered.Zip(taken, (isCovered, isTaken) => isCovered && !isTaken).ToArray();

                Assert.Equal(PeriodsIn(left), Period.Except(PeriodsIn(covered), PeriodsIn(taken)));
            });

    [Fact]
    public void Access_runs_from_each_start_to_the_next_stop()
    {
        var timeline = Timeline.Of([
            Hire(),
            Fact(Operation.Update, Day(1), "move"),
            Fact(Operation.Suspend, Day(2), "leave"),
            Exit(Day(3)),
            Fact(Operation.Rehire, Day(4), "back"),
        ]);

        Assert.Equal([new Period(Day(0), Day(2)), new Period(Day(4), Until: null)], timeline.PeriodsOfAccess());
    }

    [Fact]
    public void An_exit_and_a_rehire_at_one_instant_do_not_interrupt_access()
    {
        var rehire = Fact(Operation.Rehire, Day(5), "back") with { EffectiveSequence = 1 };
        var timeline = Timeline.Of([Hire(), Exit(Day(5)), rehire]);

        Assert.Equal([new Period(Day(0), Until: null)], timeline.PeriodsOfAccess());
    }

    private static List<Period> PeriodsIn(bool[] calendar)
    {
        var periods = new List<Period>();
        var start = Array.IndexOf(calendar, true);
        while (start >= 0)
        {
            var end = Array.IndexOf(calendar, false, start);
            if (end < 0)
            {
                periods.Add(new Period(Day(start), Until: null));
                break;
            }

            periods.Add(new Period(Day(start), Day(end)));
            start = Array.IndexOf(calendar, true, end);
        }

        return periods;
    }
}
