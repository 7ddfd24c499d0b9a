using Akka.Actor;
using Dtr.Actors.Hosting;

namespace Dtr.Actors.Subjects;

/// <summary>Commands could not be brought to their subjects. Some may have been carried out.</summary>
internal sealed class UndeliveredException(string reason) : Exception(reason);

/// <summary>
/// Takes commands to subjects and brings back all their replies. Sharding delivers at most once, and drops what was
/// in flight to a node or an actor that died, so whatever stays unanswered is sent again.
/// </summary>
internal sealed class SubjectGateway(IActorRef subjects, NodeContext node) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan SweepInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ResendAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan GiveUpAfter = TimeSpan.FromSeconds(12);

    private readonly Dictionary<long, (PendingBatch PendingBatch, int Index)> _unanswered = [];
    private long _lastTicket = Random.Shared.NextInt64(1L << 40);

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>The replies, in the order of the commands.</summary>
    public static async Task<SubjectReply[]> DeliverAsync(
        IActorRef gateway,
        SubjectCommand[] commands,
        CancellationToken cancellation
    ) =>
        commands.Length == 0 ? [] : await gateway.Ask<SubjectReply[]>(commands, Timeout.InfiniteTimeSpan, cancellation);

    protected override void PreStart() => Timers.StartPeriodicTimer(Sweep.Instance, Sweep.Instance, SweepInterval);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case SubjectCommand[] commands:
                Start(
                    new(
                        Array.ConvertAll(commands, command => command with { Ticket = ++_lastTicket }),
                        Sender,
                        node.Clock.GetTimestamp()
                    )
                );
                break;
            case SubjectReply reply when _unanswered.Remove(reply.Ticket, out var place):
                Collect(place.PendingBatch, place.Index, reply);
                break;
            case Sweep:
                _unanswered.Values.Select(place => place.PendingBatch).Distinct().ToList().ForEach(Chase);
                break;
        }
    }

    private void Start(PendingBatch batch)
    {
        foreach (var (index, command) in batch.Commands.Index())
        {
            _unanswered[command.Ticket] = (batch, index);
            subjects.Tell(command, Self);
        }
    }

    private void Collect(PendingBatch batch, int index, SubjectReply reply)
    {
        batch.Replies[index] = reply;
        if (reply.Unavailable is { } reason)
        {
            Abandon(batch, reason);
        }
        else if (++batch.Answered == batch.Commands.Length)
        {
            batch.Sender.Tell(batch.Replies);
        }
    }

    private void Chase(PendingBatch batch)
    {
        var age = node.Clock.GetElapsedTime(batch.StartedAt);
        if (
            (
                node.Health.DatabaseTrouble
                ?? (age > GiveUpAfter ? "some subjects did not answer, as happens while a node fails over" : null)
            ) is
            { } reason
        )
        {
            Abandon(batch, reason);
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
        Array.ForEach(batch.Commands, command => _unanswered.Remove(command.Ticket));
        batch.Sender.Tell(new Akka.Actor.Status.Failure(new UndeliveredException(reason)));
    }

    private sealed class PendingBatch(SubjectCommand[] commands, IActorRef sender, long startedAt)
    {
        public SubjectCommand[] Commands => commands;

        public IActorRef Sender => sender;

        public long StartedAt => startedAt;

        public SubjectReply[] Replies { get; } = new SubjectReply[commands.Length];

        public int Answered { get; set; }

        public int Resends { get; set; }
    }

    private sealed record Sweep
    {
        public static readonly Sweep Instance = new();
    }
}
