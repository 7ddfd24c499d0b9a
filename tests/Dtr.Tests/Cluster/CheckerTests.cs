using Dtr.Core.Operations;
using Dtr.Core.Reconciliation;
using Dtr.Core.Subjects;
using Dtr.Harness.Checking;

namespace Dtr.Tests.Cluster;

/// <summary>The fault harness's checker can fail: each kind of damage to a clean run is found.</summary>
public class CheckerTests
{
    private const string Unsignalled = "no health signal said so";

    private static readonly DateTimeOffset LateExit = Day(5).AddSeconds(31);

    private static readonly Dictionary<string, Damage> Damages = new()
    {
        ["a lost record"] = new("not stored once", run => WithSent(run, Hire() with { EventId = "a" }, Day(1))),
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
        ["an unannounced exit"] = new("wrong state", run => WithSilentRow(run, index: 1)),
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
        ["a late exit while every node said that all was well"] = new(Unsignalled, run =>
            WithLateExit(run, Sample(Day(5).AddSeconds(25), ready: true))
        ),
        ["a late exit with trouble only before it was due"] = new(Unsignalled, run =>
            WithLateExit(run, Sample(Day(5).AddSeconds(-1), ready: false))
        ),
        ["a late exit with trouble only after it fired"] = new(Unsignalled, run =>
            WithLateExit(run, Sample(LateExit.AddSeconds(1), ready: false))
        ),
        ["a late exit with only a certificate's warning"] = new(Unsignalled, run =>
            WithLateExit(run, Problem(ProblemKind.CertificateExpiring, "Renew it."))
        ),
        ["a late exit while only someone else was set aside"] = new(Unsignalled, run =>
            WithLateExit(run, Problem(ProblemKind.SubjectSetAside, "The subject \"E12\" is set aside."))
        ),
        ["a mend with no damage"] = new("no row was damaged", _ => Mended() with { CutRows = [] }),
        ["a cut row that was never mended"] = new("not restored by one mend", run =>
            run with
            {
                CutRows = [new CutRow("E1", SequenceNumber: 1, WasPending: false)],
            }
        ),
        ["a projected row's change missing after a mend"] = new("not the journal's changes", _ =>
            Mended() with
            {
                CutRows = [new CutRow("E1", SequenceNumber: 2, WasPending: false)],
            }
        ),
        ["a hold that left access on while its subject was set aside"] = new("wrong state", _ =>
            WithSilentRow(Mended(), index: 2)
        ),
        ["a mend that left the state as it was"] = new("wrong state", _ => WithSilentRow(Mended(), index: 3)),
    };

    public static TheoryData<string> Names => [.. Damages.Keys];

    [Fact]
    public void A_clean_run_passes() => Assert.Empty(Checker.Violations(Clean()));

    [Fact]
    public void A_subject_that_was_set_aside_held_and_mended_passes() => Assert.Empty(Checker.Violations(Mended()));

    [Fact]
    public void A_late_exit_passes_if_a_health_signal_said_so()
    {
        HealthSample[] signals =
        [
            Sample(Day(5).AddSeconds(25), ready: false),
            Problem(ProblemKind.TimersLate, "1 subject with an action that is overdue."),
            Problem(ProblemKind.SubjectSetAside, "The subject \"E1\" is set aside."),
        ];
        Assert.All(signals, signal => Assert.Empty(Checker.Violations(WithLateExit(Clean(), signal))));
    }

    [Fact]
    public void An_exit_that_was_sent_after_its_due_time_is_late_only_from_its_sending()
    {
        var run = WithSent(WithTimerWrittenAt(Clean(), LateExit), Exit(Day(5)), Day(5).AddSeconds(10));

        var exit = Assert.Single(FiredExit.AllOf(run.BySubject().Single()));
        Assert.Equal(TimeSpan.FromSeconds(21), exit.Lateness);
    }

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
            FirstSentAt: records.ToDictionary(record => record, _ => Day(1)),
            CutRows: [],
            Health: [],
            Journal: [new StoredEntry(arrival, Day(1)), new StoredEntry(timer, Day(5))],
            Export: [Timeline.Of(records).StateOf("E1", Day(9))],
            Feed: [arrival.Change, timer.Change],
            Accounts: [new TargetAccount("E1", Active: false, "Sales")],
            VerifyExit: 0,
            Now: Day(9)
        );
    }

    /// <summary>A hire, an exit whose row is cut short while it is pending, a hold, and the mend.</summary>
    private static Evidence Mended()
    {
        var subject = new Subject("E1");
        var hire = subject.Decide(new Submission(1, "hr", [Hire()]), Day(1)).Entry;
        subject.Apply(hire);
        var exit = subject.Decide(new Submission(2, "hr", [Exit(Day(2))]), Day(2)).Entry;
        subject.Apply(new DamagedRow(2, Readable: exit));
        var hold = new SetAsideRules(subject, hire.Change, Day(3)).Hold(new HoldOrder(3, "ops", Holds: true, "Why"));
        subject.Apply(hold);
        var mend = new SetAsideRules(subject, hold.Change, Day(4)).Mend(new MendOrder(4, "ops", Discards: false));

        Entry[] entries = [hire, exit, hold, mend];
        var sentAt = entries
            .Where(entry => entry.Stored.Records.Count > 0)
            .ToDictionary(entry => entry.Stored.Records.Single(), entry => entry.RecordedAt);
        return Clean() with
        {
            Acknowledged = [.. sentAt.Keys],
            FirstSentAt = sentAt,
            CutRows = [new CutRow("E1", SequenceNumber: 2, WasPending: true)],
            Health = [Problem(ProblemKind.SubjectSetAside, "The subject \"E1\" is set aside.") with { At = Day(3) }],
            Journal = [.. entries.Select(entry => new StoredEntry(entry, entry.RecordedAt))],
            Export = [Timeline.Of(sentAt.Keys).StateOf("E1", Day(9))],
            Feed = [hire.Change, hold.Change, mend.Change],
        };
    }

    private static HealthSample Sample(DateTimeOffset at, bool ready) => new(Node: 0, at, ready, Problems: []);

    /// <summary>From a node that is ready, while the late exit is overdue.</summary>
    private static HealthSample Problem(ProblemKind kind, string message) =>
        new(Node: 0, Day(5).AddSeconds(25), Ready: true, [new HealthProblem(kind, message)]);

    private static Evidence WithLateExit(Evidence run, HealthSample sample) =>
        WithTimerWrittenAt(run, LateExit) with
        {
            Health = [sample],
        };

    private static Evidence WithSent(Evidence run, FactRecord record, DateTimeOffset at)
    {
        var sentAt = run.FirstSentAt.ToDictionary();
        sentAt[record] = at;
        return run with { Acknowledged = [.. sentAt.Keys], FirstSentAt = sentAt };
    }

    private static Evidence WithoutTimer(Evidence run) => run with { Journal = run.Journal[..1], Feed = run.Feed[..1] };

    private static Evidence WithTimerWrittenAt(Evidence run, DateTimeOffset time)
    {
        var timer = run.Journal[1] with { WrittenAt = time };
        return run with { Journal = [run.Journal[0], timer] };
    }

    private static Evidence WithSilentRow(Evidence run, int index)
    {
        var journal = run.Journal.ToList();
        var silent = journal[index].Entry with { Change = null };
        journal[index] = journal[index] with { Entry = silent };
        return run with { Journal = journal };
    }

    private sealed record Damage(string Violation, Func<Evidence, Evidence> Apply);
}
