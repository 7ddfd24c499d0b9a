using Akka.Actor;
using Dtr.Actors.Hosting;
using Dtr.Actors.Requests;

namespace Dtr.Actors.Subjects;

/// <summary>
/// Takes commands to subjects and brings back all their replies. Sharding delivers at most once, and drops what was
/// in flight to a node or an actor that died, so whatever stays unanswered is sent again.
/// </summary>
internal sealed class SubjectGateway(IActorRef subjects, NodeContext node) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan SweepInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ResendAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan GiveUpAfter = TimeSpan.FromSeconds(12);

    private readonly Dictionary<long, PendingCommand> _unanswered = [];

    // A random start keeps a late reply to this node's last run from matching a new command.
    private long _lastTicket = Random.Shared.NextInt64(1L << 40);

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>The replies, in the order of the commands.</summary>
    /// <exception cref="RequestRefusedException">Not all were answered. Some may have been carried out.</exception>
    public static async Task<SubjectReply[]> AskAsync(
        IActorRef gateway,
        SubjectCommand[] commands,
        CancellationToken cancellation
    )
    {
        if (commands.Length == 0)
        {
            return [];
        }

        return await gateway.Ask<SubjectReply[]>(commands, Timeout.InfiniteTimeSpan, cancellation);
    }

    protected override void PreStart() => Timers.StartPeriodicTimer(Sweep.Instance, Sweep.Instance, SweepInterval);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case SubjectCommand[] commands:
                Send(commands);
                break;
            case SubjectReply reply:
                Collect(reply);
                break;
            case Sweep:
                var batches = _unanswered.Values.Select(pending => pending.Batch).Distinct().ToList();
                foreach (var batch in batches)
                {
                    ResendOrAbandon(batch);
                }

                break;
        }
    }

    private void Send(SubjectCommand[] commands)
    {
        var batch = new PendingBatch(commands.Length, Sender, node.Clock.GetTimestamp());
        foreach (var (index, command) in commands.Index())
        {
            _lastTicket++;
            batch.Commands[index] = command with { Ticket = _lastTicket };
            _unanswered[_lastTicket] = new PendingCommand(batch, index);
            subjects.Tell(batch.Commands[index], Self);
        }
    }

    private void Collect(SubjectReply reply)
    {
        if (!_unanswered.Remove(reply.Ticket, out var pending))
        {
            // The command was sent twice, or its batch has been given up.
            return;
        }

        var batch = pending.Batch;
        if (reply.Unavailable is { } reason)
        {
            Abandon(batch, reason);
            return;
        }

        batch.Replies[pending.Index] = reply;
        batch.Answered++;
        if (batch.Answered == batch.Commands.Length)
        {
            batch.Sender.Tell(batch.Replies);
        }
    }

    private void ResendOrAbandon(PendingBatch batch)
    {
        var age = node.Clock.GetElapsedTime(batch.StartedAt);
        if (node.Health.StorageTrouble is { } trouble)
        {
            Abandon(batch, trouble);
        }
        else if (age > GiveUpAfter)
        {
            Abandon(batch, "some subjects did not answer, as happens while a node fails over");
        }
        else if (age > ResendAfter * (batch.Resends + 1))
        {
            batch.Resends++;
            foreach (var command in batch.Commands.Where(command => _unanswered.ContainsKey(command.Ticket)))
            {
                subjects.Tell(command, Self);
            }
        }
    }

    private void Abandon(PendingBatch batch, string reason)
    {
        foreach (var command in batch.Commands)
        {
            _unanswered.Remove(command.Ticket);
        }

        batch.Sender.Tell(new Akka.Actor.Status.Failure(RequestRefusedException.Unavailable(reason)));
    }

    private sealed class PendingBatch(int size, IActorRef sender, long startedAt)
    {
        public IActorRef Sender => sender;

        public long StartedAt => startedAt;

        public SubjectCommand[] Commands { get; } = new SubjectCommand[size];

        public SubjectReply[] Replies { get; } = new SubjectReply[size];

        public int Answered { get; set; }

        public int Resends { get; set; }
    }

    private readonly record struct PendingCommand(PendingBatch Batch, int Index);

    private sealed record Sweep
    {
        public static readonly Sweep Instance = new();
    }
}
