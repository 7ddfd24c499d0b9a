using Akka.Actor;
using Akka.Event;
using Dtr.Actors.Requests;
using Dtr.Protocol.Remoting;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Remoting;

/// <summary>
/// The actor that clients dial. It answers each request off its own thread, so none waits for another.
/// </summary>
internal sealed class RemotingHandler(RequestRouter router) : UntypedActor
{
    private readonly ILoggingAdapter _log = Context.GetLogger();

    protected override void OnReceive(object message)
    {
        if (message is not Wire.Request request)
        {
            Unhandled(message);
            return;
        }

        var sender = Sender;
        Task.Run(() => ReplyAsync(sender, request));
    }

    private async Task ReplyAsync(IActorRef sender, Wire.Request request)
    {
        var reply = await AnswerAsync(request);
        reply.Id = request.Id;

        var isRemote = sender.Path.Address.HasGlobalScope;
        foreach (var part in isRemote ? ReplyParts.Split(reply) : [reply])
        {
            sender.Tell(part, ActorRefs.NoSender);
        }
    }

    private async Task<Wire.Reply> AnswerAsync(Wire.Request request)
    {
        try
        {
            return await router.AnswerAsync(request, CancellationToken.None);
        }
        catch (DtrException invalid)
        {
            return Refusals.Invalid(invalid.Message);
        }
        catch (RequestRefusedException refusal)
        {
            return refusal.IsBusy ? Refusals.Busy(refusal.Message) : Refusals.Unavailable(refusal.Message);
        }
        catch (Exception fault)
        {
            _log.Error(fault, "A {0} request failed", request.KindCase);
            return Refusals.Unavailable("the node failed to answer; see its log");
        }
    }
}
