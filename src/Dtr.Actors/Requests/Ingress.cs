using Akka.Actor;
using Akka.Event;
using Dtr.Actors.Hosting;
using Dtr.Actors.Subjects;
using Dtr.Protocol.Remoting;
using Dtr.Storage.Databases;
using static Dtr.Protocol.Wire.Request;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Requests;

/// <summary>Where every request enters the node. It bounds the work in flight, and refuses the rest at once so that senders slow down.</summary>
internal sealed class Ingress(RequestRouter router, NodeContext node) : UntypedActor
{
    private const int MostQueries = 16;
    private const int BytesPerSubject = 8 * 1024;
    private static readonly TimeSpan LongestRequest = TimeSpan.FromSeconds(15);

    private readonly ILoggingAdapter _log = Context.GetLogger();
    private int _subjectsInFlight;
    private int _queriesInFlight;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Wire.Request request when Refusal(request) is { } refusal:
                Reply(Sender, request.Id, refusal);
                break;
            case Wire.Request request:
                Start(request);
                break;
            case Answered answered:
                Count(answered.Load, -1);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    // Pings, the status and an operator's hold always get in: they matter most when the node is overloaded.
    private Wire.Reply? Refusal(Wire.Request request) =>
        request.KindCase switch
        {
            KindOneofCase.Ping or KindOneofCase.Status => null,
            KindOneofCase.Submit
            or KindOneofCase.Hold
            or KindOneofCase.Rewind when node.Health.NotReady is { } reason => Refusals.Unavailable(reason),
            _ when node.Health.ClockTrouble is { } reason => Refusals.Unavailable(reason),
            KindOneofCase.Hold => null,
            KindOneofCase.Submit when _subjectsInFlight >= node.Settings.MaxSubjectsInFlight => Refusals.Busy(
                "the node has as many records in flight as it allows"
            ),
            KindOneofCase.Submit when node.Health.Backlog > node.Settings.MaxProjectorBacklog => Refusals.Busy(
                "the projector is catching up"
            ),
            not KindOneofCase.Submit when _queriesInFlight >= MostQueries => Refusals.Busy(
                "the node has as many queries in flight as it allows"
            ),
            _ => null,
        };

    private void Start(Wire.Request request)
    {
        var load = request.Submit is { } submission ? new Load(Weight(submission), 0) : new Load(0, 1);
        Count(load, +1);
        var sender = Sender;
        Task.Run(async () => Reply(sender, request.Id, await AnswerAsync(request)))
            .PipeTo(Self, success: () => new Answered(load), failure: _ => new Answered(load));
    }

    private async Task<Wire.Reply> AnswerAsync(Wire.Request request)
    {
        using var deadline = new CancellationTokenSource(LongestRequest);
        try
        {
            return await router.AnswerAsync(request, deadline.Token);
        }
        catch (DtrException refusal)
        {
            return Refusals.Invalid(refusal.Message);
        }
        catch (UndeliveredException undelivered)
        {
            return Refusals.Unavailable(undelivered.Message);
        }
        catch (Exception fault) when (Database.IsOutage(fault) || fault is OperationCanceledException)
        {
            return Refusals.Unavailable(node.Health.NotReady ?? "the database did not answer");
        }
        catch (Exception fault)
        {
            _log.Error(fault, "A {0} request failed", request.KindCase);
            return Refusals.Unavailable("the node failed to answer; see its log");
        }
    }

    private static void Reply(IActorRef sender, long id, Wire.Reply reply)
    {
        reply.Id = id;
        foreach (var part in sender.Path.Address.HasGlobalScope ? ReplyParts.Split(reply) : [reply])
        {
            sender.Tell(part, ActorRefs.NoSender);
        }
    }

    private void Count(Load load, int sign) =>
        (_subjectsInFlight, _queriesInFlight) = (
            _subjectsInFlight + (sign * load.Subjects),
            _queriesInFlight + (sign * load.Queries)
        );

    // A few very large subjects count as many, so that the limit bounds memory too.
    private static int Weight(Wire.Submission submission) =>
        Math.Max(
            submission.Records.DistinctBy(record => record.Subject).Count(),
            submission.CalculateSize() / BytesPerSubject
        );

    private readonly record struct Load(int Subjects, int Queries);

    private sealed record Answered(Load Load);
}
