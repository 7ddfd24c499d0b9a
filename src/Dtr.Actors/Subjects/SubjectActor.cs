using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Event;
using Akka.Pattern;
using Akka.Persistence;
using Dtr.Actors.Hosting;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Subjects;

/// <summary>One person. The core decides; this actor persists, applies, replies and keeps one timer.</summary>
internal sealed class SubjectActor : UntypedPersistentActor, IWithTimers
{
    private const int Crowd = 200;
    private const int ShortHistory = 50;

    private static readonly TimeSpan ShortestDelay = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan DistrustPause = TimeSpan.FromSeconds(1);

    private readonly Subject _subject;
    private readonly NodeContext _node;

    public SubjectActor(string subject, NodeContext node)
    {
        PersistenceId = subject;
        _subject = new(subject);
        _node = node;
        JournalPluginId = node.JournalPluginId;
        SnapshotPluginId = "akka.persistence.no-snapshot-store";
    }

    public override string PersistenceId { get; }

    public ITimerScheduler Timers { get; set; } = null!;

    private DateTimeOffset Now => _node.Clock.GetUtcNow();

    public static Props Props(string subject, NodeContext node) =>
        Akka.Actor.Props.CreateBy(new Producer(subject, node));

    protected override void OnRecover(object message)
    {
        switch (message)
        {
            case Entry entry:
                _subject.Apply(entry);
                break;
            case RecoveryCompleted when IsDueSoon():
                // The command that started this actor is already waiting, so it is decided together with whatever is
                // overdue.
                ArmTimer();
                break;
        }
    }

    protected override void OnCommand(object message)
    {
        switch (message)
        {
            case Stop:
                Context.Stop(Self);
                break;
            case Tick when IsDueSoon():
                Fire();
                break;
            case Tick:
                Passivate();
                break;
            case Wake wake:
                Handle(wake);
                break;
            case SubjectCommand command when _node.Health.ClockTrouble is { } trouble:
                Sender.Tell(new SubjectReply(command.Ticket, [], trouble), ActorRefs.NoSender);
                ArmTimer();
                break;
            case Submit submit:
                Commit(_subject.Decide(submit.Submission, Now), submit);
                break;
            case SetHold hold:
                Commit(new(_subject.SetHold(hold.Order, Now), []), hold);
                break;
            case Rewind rewind:
                Commit(new(_subject.Rewind(rewind.By, Now), []), rewind);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    protected override void PreStart() => _node.Metrics.SubjectWoke();

    protected override void PostStop() => _node.Metrics.SubjectSlept();

    // Akka stops the actor after these two. Senders retry, the waker wakes it again, and the journal logs the outage
    // once.
    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) =>
        Log.Debug("Write failed: {0}", cause.Message);

    protected override void OnRecoveryFailure(Exception reason, object? message = null)
    {
        var isOutage = Database.IsOutage(reason) || reason is OpenCircuitException or OperationCanceledException;
        Log.Log(isOutage ? LogLevel.DebugLevel : LogLevel.ErrorLevel, reason, "Recovery of {0} failed", PersistenceId);
    }

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        base.OnPersistRejected(cause, @event, sequenceNr);
        Context.Stop(Self);
    }

    private void Handle(Wake wake)
    {
        if (IsDueSoon())
        {
            Fire();
        }
        else if (wake.DueAt <= Now && wake.DueAt > _subject.Horizon)
        {
            // The index knows an action that we do not: a write that timed out may have committed after we recovered.
            Passivate();
        }
        else
        {
            Rest();
        }
    }

    // Timers are monotonic and due times are not, so the clock decides. If nothing is due yet, this only sets the timer
    // again.
    private void Fire()
    {
        if (_node.Health.ClockTrouble is null)
        {
            Commit(new(_subject.Advance(Now), []), command: null);
        }
        else
        {
            Timers.StartSingleTimer(Tick.Instance, Tick.Instance, DistrustPause);
        }
    }

    private void Commit(Decision decision, SubjectCommand? command)
    {
        if (decision.Entry is null)
        {
            Finish();
            return;
        }

        Persist(decision.Entry, entry =>
        {
            _subject.Apply(entry);
            _node.Metrics.Committed(entry, Now);
            Finish();
        });

        void Finish()
        {
            Rest();
            if (command is not null)
            {
                Sender.Tell(new SubjectReply(command.Ticket, decision.Results), ActorRefs.NoSender);
            }
        }
    }

    // In a crowd, as during a load, an actor that lingers outlives its garbage collection, and that costs more than
    // recovering a short history.
    private void Rest()
    {
        if (_node.Metrics.AwakeSubjects > Crowd && LastSequenceNr <= ShortHistory && !IsDueSoon())
        {
            Passivate();
        }
        else
        {
            ArmTimer();
        }
    }

    /// <summary>The one timer is either for the next action or, if that is far off, for going to sleep.</summary>
    private void ArmTimer()
    {
        var delay =
            _subject.NextDue - Now is { } wait && wait <= _node.Settings.WakeAhead
                ? wait
                : _node.Settings.PassivateAfter;
        Timers.StartSingleTimer(Tick.Instance, Tick.Instance, delay > ShortestDelay ? delay : ShortestDelay);
    }

    private bool IsDueSoon() => _subject.NextDue - Now <= _node.Settings.WakeAhead;

    private static void Passivate() => Context.Parent.Tell(new Passivate(Stop.Instance));

    // Props.Create would compile an expression, or search for a constructor, for every subject that wakes.
    private sealed class Producer(string subject, NodeContext node) : IIndirectActorProducer
    {
        public Type ActorType => typeof(SubjectActor);

        public ActorBase Produce() => new SubjectActor(subject, node);

        public void Release(ActorBase actor) { }
    }

    private sealed record Tick
    {
        public static readonly Tick Instance = new();
    }
}
