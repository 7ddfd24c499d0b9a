using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Persistence;
using Akka.Persistence.TestKit;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using Dtr.Actors.Health;
using Dtr.Actors.Hosting;
using Dtr.Actors.Subjects;
using Dtr.Core.Subjects;
using Dtr.Tests.Support;
using Status = Dtr.Core.Status;

namespace Dtr.Tests.Subjects;

/// <summary>One actor on virtual time, with the test as its shard and a journal that fails on demand.</summary>
public sealed class SubjectActorTests : TestKit
{
    private const string JournalId = "akka.persistence.journal.test";
    private const string Settings = $$"""
        akka.loglevel = OFF
        akka.scheduler.implementation = "Akka.TestKit.TestScheduler, Akka.TestKit"
        akka.test.single-expect-default = 30s
        {{JournalId}} {
          class = "Akka.Persistence.TestKit.TestJournal, Akka.Persistence.TestKit"
          plugin-dispatcher = akka.actor.default-dispatcher
        }
        """;

    private readonly VirtualClock _clock = new();
    private readonly NodeContext _node;
    private readonly TestProbe _shard;
    private readonly TestProbe _writes;
    private readonly ITestJournal _journal;
    private long _submissions;

    public SubjectActorTests()
        : base(Settings)
    {
        var health = new NodeHealth(_clock);
        var settings = new NodeSettings(
            PassivateAfter: TimeSpan.FromSeconds(2),
            WakeAhead: TimeSpan.FromSeconds(10),
            MaxWoken: 100,
            MaxSubjectsInFlight: 100,
            MaxProjectorBacklog: 100,
            Guard: new(10, 10),
            Targets: []
        );
        _node = new NodeContext(settings, _clock, health, new NodeMetrics(health), JournalId);
        _shard = CreateTestProbe();
        _writes = CreateTestProbe();
        _journal = TestJournal.FromRef(Persistence.Instance.Apply(Sys).JournalFor(JournalId));
    }

    [Fact]
    public async Task It_acknowledges_only_after_the_commit()
    {
        var commit = new TaskCompletionSource<bool>();
        var subject = await StartAsync();
        await _journal.OnWrite.FailIf(write =>
        {
            _writes.Ref.Tell(write.Payload);
            return commit.Task;
        });
        subject.Tell(new Submit("E1", new Submission(1, "hr", [Hire()])));
        await _writes.ExpectMsgAsync<Entry>();
        await ExpectNoMsgAsync(TimeSpan.FromMilliseconds(100));
        commit.SetResult(false);
        Assert.Equal(Outcome.Applied, (await ExpectMsgAsync<SubjectReply>()).Results[0].Outcome);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_write_that_fails_or_is_rejected_is_not_acknowledged_and_the_retry_is_applied(bool rejected)
    {
        var subject = await StartAsync();
        await (rejected ? _journal.OnWrite.Reject() : _journal.OnWrite.Fail());
        await WatchAsync(subject);
        subject.Tell(new Submit("E1", new Submission(1, "hr", [Hire()])));
        await ExpectTerminatedAsync(subject);

        var restarted = await StartAsync();
        var retry = await SendAsync(restarted, Hire());
        Assert.Equal(Outcome.Applied, retry.Results[0].Outcome);
    }

    [Fact]
    public async Task It_fires_at_the_due_time_and_not_a_millisecond_before()
    {
        var subject = await StartWithAsync(Hire(), Exit(Second(5)));
        await PassAsync(subject, 4.999);
        Assert.False(_writes.HasMessages);
        await PassAsync(subject, 0.001);
        var change = await WrittenChangeAsync();
        Assert.Equal(
            (ChangeType.Deactivated, ChangeCause.Timer, Second(5), Second(5)),
            (change.Type, change.Cause, change.DueAt, change.RecordedAt)
        );
    }

    [Fact]
    public async Task A_moved_action_fires_only_at_its_new_time_and_a_cancelled_one_never()
    {
        var exit = Exit(Second(3));
        var leave = Fact(Operation.Suspend, Second(2), "leave");
        var subject = await StartWithAsync(Hire(), exit, leave);
        await SendAsync(subject, exit.MovedTo(Second(6)), leave.Cancelled());
        Assert.Null(await WrittenChangeAsync());
        await PassAsync(subject, 5);
        Assert.False(_writes.HasMessages);
        await PassAsync(subject, 1);
        Assert.Equal(Second(6), (await WrittenChangeAsync()).DueAt);
    }

    [Fact]
    public async Task A_timer_that_rings_after_the_clock_went_back_waits_for_the_clock()
    {
        var subject = await StartWithAsync(Hire(), Exit(Second(3)));
        _clock.Now -= TimeSpan.FromSeconds(4);
        await PassAsync(subject, 3);
        Assert.False(_writes.HasMessages);
        await PassAsync(subject, 4);
        Assert.Equal(Second(3), (await WrittenChangeAsync()).RecordedAt);
    }

    [Fact]
    public async Task A_clock_that_jumps_back_undoes_nothing_even_after_recovery()
    {
        await StartWithAsync(Hire(), Exit(Second(-1)));
        _clock.Now = Day(0.5);
        var recovered = await StartAsync();
        await SendAsync(recovered, Fact(Operation.Update, Day(0.1), "move").With("department", "Legal"));
        Assert.Equal(Status.Terminated, (await WrittenChangeAsync()).State.Status);
    }

    [Fact]
    public async Task What_fell_due_during_an_outage_fires_once_as_its_net_result()
    {
        await StartWithAsync(
            Hire(),
            Fact(Operation.Update, Day(20), "move").With("department", "Legal"),
            Exit(Day(30))
        );
        _clock.Now = Day(40);
        var recovered = await StartAsync();
        recovered.Tell(new Wake("E1", Day(20)));
        recovered.Tell(new Wake("E1", Day(30)));
        var change = await WrittenChangeAsync();
        Assert.Equal(
            (2, ChangeType.Deactivated, Day(30), "Legal"),
            (change.Version, change.Type, change.DueAt, change.State.Attributes["department"])
        );
        await SendAsync(recovered);
        Assert.False(_writes.HasMessages);
    }

    [Fact]
    public async Task It_asks_to_sleep_when_idle_although_an_exit_is_years_ahead()
    {
        var subject = await StartWithAsync(Hire(), Exit(Time("9999-12-31T23:59:59Z")));
        await PassAsync(subject, 2);
        Assert.Equal(Stop.Instance, (await _shard.ExpectMsgAsync<Passivate>()).StopMessage);
    }

    [Fact]
    public async Task It_asks_to_be_restarted_when_the_index_knows_an_action_that_it_does_not()
    {
        var subject = await StartWithAsync(Hire());
        _clock.Now += TimeSpan.FromSeconds(1);
        subject.Tell(new Wake("E1", _clock.Now));
        await _shard.ExpectMsgAsync<Passivate>();
    }

    private static DateTimeOffset Second(double second) => Day(10).AddSeconds(second);

    private async Task<IActorRef> StartAsync()
    {
        await _journal.OnWrite.FailIf(write =>
        {
            _writes.Ref.Tell(write.Payload);
            return false;
        });
        return await _shard.ChildActorOfAsync(SubjectActor.Props("E1", _node));
    }

    private async Task<IActorRef> StartWithAsync(params FactRecord[] records)
    {
        var subject = await StartAsync();
        await SendAsync(subject, records);
        await _writes.ExpectMsgAsync<Entry>();
        return subject;
    }

    private async Task<SubjectReply> SendAsync(IActorRef subject, params FactRecord[] records)
    {
        _submissions++;
        subject.Tell(new Submit("E1", new Submission(_submissions, "hr", records)), TestActor);
        return await ExpectMsgAsync<SubjectReply>();
    }

    /// <summary>The change that the next journal entry announces, if any.</summary>
    private async Task<Change> WrittenChangeAsync()
    {
        var entry = await _writes.ExpectMsgAsync<Entry>();
        return entry.Change;
    }

    // Ends with a message that changes nothing and sets no timer, so that all that the time caused has been handled.
    private async Task PassAsync(IActorRef subject, double seconds)
    {
        var time = TimeSpan.FromMilliseconds(Math.Round(seconds * 1000));
        _clock.Now += time;
        ((TestScheduler)Sys.Scheduler).Advance(time);
        subject.Tell(new Identify(0), TestActor);
        await ExpectMsgAsync<ActorIdentity>();
    }

    private sealed class VirtualClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = Second(0);

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
