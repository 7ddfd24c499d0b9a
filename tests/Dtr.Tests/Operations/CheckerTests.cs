using Dtr.Core.Reconciliation;
using Dtr.Core.Subjects;
using Dtr.Harness.Checking;

namespace Dtr.Tests.Operations;

/// <summary>The fault harness's checker can fail: each kind of damage to a clean run is found.</summary>
public class CheckerTests
{
    private static readonly Dictionary<string, (Func<Evidence, Evidence> Damage, string Violation)> Damages = new()
    {
        ["a lost record"] = (
            run => run with { Acknowledged = [.. run.Acknowledged, Hire() with { EventId = "a" }] },
            "not stored once"
        ),
        ["a record stored twice"] = (run => run with { Journal = [run.Journal[0], .. run.Journal] }, "not stored once"),
        ["a wrong state"] = (
            run => run with { Export = [Timeline.Of([Hire()]).StateOf("E1", Day(9))] },
            "exported state"
        ),
        ["a missing subject"] = (run => run with { Export = [] }, "exported state"),
        ["a gap in the feed"] = (run => run with { Feed = run.Feed[1..] }, "gap or a repeat"),
        ["a repeat in the feed"] = (run => run with { Feed = [.. run.Feed, run.Feed[1]] }, "gap or a repeat"),
        ["a feed that stops short"] = (run => run with { Feed = run.Feed[..1] }, "not the journal's changes"),
        ["an early timer"] = (
            run => run with { Journal = [run.Journal[0], run.Journal[1] with { WrittenAt = Day(5).AddTicks(-1) }] },
            "fired early"
        ),
        ["a timer that never fired"] = (
            run => run with { Journal = run.Journal[..1], Feed = run.Feed[..1] },
            "was missed"
        ),
        ["a timer that fired only much later"] = (
            run => run with { Journal = [run.Journal[0], run.Journal[1] with { WrittenAt = Day(6) }] },
            "was missed"
        ),
        ["an unannounced exit"] = (
            run =>
                run with
                {
                    Journal =
                    [
                        run.Journal[0],
                        run.Journal[1] with
                        {
                            Entry = run.Journal[1].Entry with { Change = null },
                        },
                    ],
                },
            "wrong state"
        ),
        ["a leaver's account left active"] = (
            run => run with { Accounts = [new("E1", true, "Sales")] },
            "account at the target"
        ),
        ["a second account"] = (
            run => run with { Accounts = [.. run.Accounts, .. run.Accounts] },
            "account at the target"
        ),
        ["a failed verify"] = (run => run with { VerifyExit = 1 }, "dtr verify"),
    };

    public static TheoryData<string> Names => [.. Damages.Keys];

    [Fact]
    public void A_clean_run_passes() => Assert.Empty(Checker.Violations(Clean()));

    [Theory]
    [MemberData(nameof(Names))]
    public void Damage_is_found(string name) =>
        Assert.Contains(Checker.Violations(Damages[name].Damage(Clean())), violation =>
            violation.Contains(Damages[name].Violation)
        );

    private static Evidence Clean()
    {
        var (subject, records) = (new Subject("E1"), new List<FactRecord> { Hire(), Exit(Day(5)) });
        var arrival = subject.Decide(new(1, "hr", records), Day(1)).Entry;
        subject.Apply(arrival);
        var timer = subject.Advance(Day(5));
        return new(
            records,
            [new(arrival, Day(1)), new(timer, Day(5))],
            [Timeline.Of(records).StateOf("E1", Day(9))],
            [arrival.Change, timer.Change],
            [new("E1", false, "Sales")],
            0,
            Day(9)
        );
    }
}
