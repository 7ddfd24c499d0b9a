using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Event;
using Akka.Pattern;
using Akka.Persistence;
using Dtr.Actors.Hosting;
using Dtr.Actors.Journal;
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
    private static readonly RecordResult SetAside = RecordResult.Rejected(
        new Problem("subject", SubjectSetAsideException.Cause)
    );

    private readonly Subject _subject;
    private readonly NodeContext _node;

    // True for the command that started this actor, which was sent before the journal was read.
    private bool _isFirstMessage = true;

    public SubjectActor(string subject, NodeContext node)
    {
        PersistenceId = subject;
        _subject = new Subject(subject);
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
            case DamagedRow row:
                _subject.Apply(row);
                break;
            case RecoveryCompleted when _subject.IsSetAside:
                _node.Health.UnlistedDamage.TryAdd(PersistenceId, true);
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
            case Tick or SubjectCommand when MissedDamage():
                // The sender's retry finds a new incarnation, which reads the journal as it now is.
                Passivate();
                break;
            case Tick when IsDueSoon():
                Fire();
                break;
            case Tick or MemoryOutdated:
                Passivate();
                break;
            case Wake wake:
                Handle(wake);
                break;
            case SubjectCommand command when _node.Health.ClockTrouble is { } trouble:
                Sender.Tell(new SubjectReply(command.Ticket, [], trouble), ActorRefs.NoSender);
                ArmTimer();
                break;
            case SubjectCommand command:
                Commit(_subject.IsSetAside ? DecideWhileSetAside(command) : Decide(command), command);
                break;
            default:
                Unhandled(message);
                break;
        }

        _isFirstMessage = false;
    }

    protected override void PreStart() => _node.Metrics.SubjectWoke();

    protected override void PostStop() => _node.Metrics.SubjectSlept();

    // Akka stops the actor after these two. Senders retry, the waker wakes it again, and the journal reports the
    // trouble once.
    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) =>
        Log.Debug("Write failed: {0}", cause.Message);

    protected override void OnRecoveryFailure(Exception reason, object? message = null)
    {
        var isReported =
            DatabaseFaults.IsFromDatabase(reason) || reason is OpenCircuitException or OperationCanceledException;
        Log.Log(
            isReported ? LogLevel.DebugLevel : LogLevel.ErrorLevel,
            reason,
            "Recovery of {0} failed",
            PersistenceId
        );
    }

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        base.OnPersistRejected(cause, @event, sequenceNr);
        Context.Stop(Self);
    }

    private static void Passivate() => Context.Parent.Tell(new Passivate(Stop.Instance));

    private Decision Decide(SubjectCommand command) =>
        command switch
        {
            Submit submit => _subject.Decide(submit.Submission, Now),
            SetHold hold => new Decision(_subject.SetHold(hold.Order, Now), []),
            HoldSetAside hold => new Decision(_subject.SetHold(hold.Order, Now), []),
            Rewind rewind => new Decision(_subject.Rewind(rewind.By, Now), []),
            _ => new Decision(Entry: null, []),
        };

    private Decision DecideWhileSetAside(SubjectCommand command) =>
        command switch
        {
            Submit submit => new Decision(Entry: null, [.. submit.Submission.Records.Select(_ => SetAside)]),
            HoldSetAside hold => new Decision(new SetAsideRules(_subject, hold.LastInFeed, Now).Hold(hold.Order), []),
            MendSubject mend => new Decision(new SetAsideRules(_subject, mend.LastInFeed, Now).Mend(mend.Order), []),
            _ => new Decision(Entry: null, []),
        };

    private void Handle(Wake wake)
    {
        if (IsDueSoon())
        {
            Fire();
        }
        else if (wake.DueAt <= Now)
        {
            // The index has an overdue action that we do not. A write that timed out may have committed after we
            // recovered, or the database may have lost the row in which we fired it.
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
            Commit(new Decision(_subject.Advance(Now), []), command: null);
        }
        else
        {
            Timers.StartSingleTimer(Tick.Instance, Tick.Instance, DistrustPause);
        }
    }

    private void Commit(Decision decision, SubjectCommand? command)
    {
        var reply = command is null ? null : new SubjectReply(command.Ticket, decision.Results);
        if (decision.Entry is not null)
        {
            Persist(decision.Entry, entry =>
            {
                _subject.Apply(entry);
                _node.Metrics.Committed(entry, Now);
                Rest();
                Reply(reply);
            });
            return;
        }

        // A mend that changes nothing found no damage in memory, so the journal must be read again.
        if (command is MendSubject)
        {
            Passivate();
        }
        else
        {
            Rest();
        }

        if (reply is null || _isFirstMessage)
        {
            Reply(reply);
        }
        else
        {
            _ = ReplyIfJournalAgreesAsync(reply, Sender, Self, LastSequenceNr);
        }
    }

    private void Reply(SubjectReply? reply)
    {
        if (reply is not null)
        {
            Sender.Tell(reply, ActorRefs.NoSender);
        }
    }

    // An answer such as "duplicate" promises that something is on disk. If the database has gone back since this actor
    // recovered, it is not. Then, or if the journal does not answer, the sender's retry finds a new incarnation.
    private async Task ReplyIfJournalAgreesAsync(SubjectReply reply, IActorRef sender, IActorRef self, long remembered)
    {
        var highest = await Journal.ReadHighestSequenceNrAsync(PersistenceId).ConfigureAwait(false);
        if (highest >= remembered)
        {
            sender.Tell(reply, ActorRefs.NoSender);
            return;
        }

        if (highest is not null)
        {
            _node.Health.Commits.SawLoss = true;
        }

        self.Tell(MemoryOutdated.Instance, ActorRefs.NoSender);
    }

    // In a crowd, as during a load, an actor that lingers outlives its garbage collection, and that costs more than
    // recovering a short history. One that is set aside does not linger, so that it sees its row as soon as it is
    // restored.
    private void Rest()
    {
        var isInCrowd = _node.Metrics.AwakeSubjects > Crowd && LastSequenceNr <= ShortHistory;
        if (_subject.IsSetAside || (isInCrowd && !IsDueSoon()))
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
        var delay = IsDueSoon() && _subject.NextDue is { } due ? due - Now : _node.Settings.PassivateAfter;
        Timers.StartSingleTimer(Tick.Instance, Tick.Instance, delay > ShortestDelay ? delay : ShortestDelay);
    }

    /// <summary>Whether damage has been found in the journal that this actor, being awake, has not seen.</summary>
    private bool MissedDamage() =>
        !_isFirstMessage && !_subject.IsSetAside && _node.Health.Figures.SetAsideIds.Contains(PersistenceId);

    private bool IsDueSoon() => !_subject.IsSetAside && _subject.NextDue - Now <= _node.Settings.WakeAhead;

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

    private sealed record MemoryOutdated
    {
        public static readonly MemoryOutdated Instance = new();
    }
}
