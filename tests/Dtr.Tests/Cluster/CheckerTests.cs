using Dtr.Core.Reconciliation;
using Dtr.Core.Subjects;
using Dtr.Harness.Checking;

namespace Dtr.Tests.Cluster;

/// <summary>The fault harness's checker can fail: each kind of damage to a clean run is found.</summary>
public class CheckerTests
{
    private static readonly Dictionary<string, Damage> Damages = new()
    {
        ["a lost record"] = new("not stored once", run =>
            run with
            {
                Acknowledged = [.. run.Acknowledged, Hire() with { EventId = "a" }],
            }
        ),
        ["a record stored twice"] = new("not stored once", run =>
            run with
            {
                Journal = [run.Journal[0], .. run.Journal],
            }
        ),
        ["a wrong state"] = new("exported state", run =>
            run with
            {
                Export = [Timeline.Of([Hire()]).StateOf("E1", Day(9))],
            }
        ),
        ["a missing subject"] = new("exported state", run => run with { Export = [] }),
        ["a gap in the feed"] = new("gap or a repeat", run => run with { Feed = run.Feed[1..] }),
        ["a repeat in the feed"] = new("gap or a repeat", run => run with { Feed = [.. run.Feed, run.Feed[1]] }),
        ["a feed that stops short"] = new("not the journal's changes", run => run with { Feed = run.Feed[..1] }),
        ["an early timer"] = new("fired early", run => WithTimerWrittenAt(run, Day(5).AddTicks(-1))),
        ["a timer that never fired"] = new("was missed", WithoutTimer),
        ["a timer that fired only much later"] = new("was missed", run => WithTimerWrittenAt(run, Day(6))),
        ["an unannounced exit"] = new("wrong state", WithSilentTimer),
        ["a leaver's account left active"] = new("account at the target", run =>
            run with
            {
                Accounts = [new TargetAccount("E1", Active: true, "Sales")],
            }
        ),
        ["a second account"] = new("account at the target", run =>
            run with
            {
                Accounts = [.. run.Accounts, .. run.Accounts],
            }
        ),
        ["a failed verify"] = new("dtr verify", run => run with { VerifyExit = 1 }),
    };

    public static TheoryData<string> Names => [.. Damages.Keys];

    [Fact]
    public void A_clean_run_passes() => Assert.Empty(Checker.Violations(Clean()));

    [Theory]
    [MemberData(nameof(Names))]
    public void Damage_is_found(string name)
    {
        var damage = Damages[name];
        var violations = Checker.Violations(damage.Apply(Clean()));
        Assert.Contains(violations, violation => violation.Contains(damage.Violation));
    }

    /// <summary>One leaver. The journal's first entry is their records, and its second is their exit's timer.</summary>
    private static Evidence Clean()
    {
        var subject = new Subject("E1");
        List<FactRecord> records = [Hire(), Exit(Day(5))];
        var arrival = subject.Decide(new Submission(1, "hr", records), Day(1)).Entry;
        subject.Apply(arrival);
        var timer = subject.Advance(Day(5));
        return new Evidence(
            Acknowledged: records,
            Journal: [new StoredEntry(arrival, Day(1)), new StoredEntry(timer, Day(5))],
            Export: [Timeline.Of(records).StateOf("E1", Day(9))],
            Feed: [arrival.Change, timer.Change],
            Accounts: [new TargetAccount("E1", Active: false, "Sales")],
            VerifyExit: 0,
            Now: Day(9)
        );
    }

    private static Evidence WithoutTimer(Evidence run) => run with { Journal = run.Journal[..1], Feed = run.Feed[..1] };

    private static Evidence WithTimerWrittenAt(Evidence run, DateTimeOffset time)
    {
        var timer = run.Journal[1] with { WrittenAt = time };
        return run with { Journal = [run.Journal[0], timer] };
    }

    private static Evidence WithSilentTimer(Evidence run)
    {
        var silent = run.Journal[1].Entry with { Change = null };
        var timer = run.Journal[1] with { Entry = silent };
        return run with { Journal = [run.Journal[0], timer] };
    }

    private sealed record Damage(string Violation, Func<Evidence, Evidence> Apply);
}
