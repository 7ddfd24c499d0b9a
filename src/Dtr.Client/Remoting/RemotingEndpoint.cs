using System.Collections.Concurrent;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Event;
using Akka.Remote;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Security;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Remoting;

/// <summary>The client's own actor system. It sends requests to any node and matches the replies to them.</summary>
internal sealed class RemotingEndpoint : IAsyncDisposable
{
    private readonly ConcurrentDictionary<long, PendingRequest> _pending = new();
    private readonly ConcurrentDictionary<NodeAddress, IActorRef> _ingresses = new();
    private readonly ExtendedActorSystem _system;
    private readonly IActorRef _inbox;
    private long _lastId;

    public RemotingEndpoint(Certificates? certificates)
    {
        var config = RemotingConfig.Client.WithFallback(RemotingConfig.Shared);
        var setup = certificates is null
            ? ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(config))
            : BootstrapSetup.Create().WithConfig(config.WithFallback(RemotingConfig.Tls)).And(certificates);

        // Nodes tell clients apart by address, and all clients give the same host. The name makes each one unique.
        _system = (ExtendedActorSystem)ActorSystem.Create($"client-{Guid.NewGuid():N}", setup);
        _inbox = _system.ActorOf(Props.Create(() => new Inbox(_pending)), "inbox");
    }

    public async Task<Wire.Reply> SendAsync(
        NodeAddress node,
        Wire.Request request,
        TimeSpan timeout,
        CancellationToken cancellation
    )
    {
        var (id, call) = (Interlocked.Increment(ref _lastId), new PendingRequest(node));
        _pending[id] = call;
        try
        {
            request.Id = id;
            _ingresses
                .GetOrAdd(node, address => _system.Provider.ResolveActorRef(address.IngressSeenFrom(_system)))
                .Tell(request, _inbox);
            return await call.Reply.Task.WaitAsync(timeout, cancellation).ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            return Refusals.Unavailable($"{node} did not reply");
        }
        finally
        {
            _pending.TryRemove(id, out _);
        }
    }

    public async ValueTask DisposeAsync() => await _system.Terminate().ConfigureAwait(false);

    private sealed record PendingRequest(NodeAddress Node)
    {
        public TaskCompletionSource<Wire.Reply> Reply { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);

        public ReplyParts Parts { get; } = new();
    }

    private sealed class Inbox(ConcurrentDictionary<long, PendingRequest> pending) : UntypedActor
    {
        protected override void PreStart() => Context.System.EventStream.Subscribe<AssociationEvent>(Self);

        protected override void OnReceive(object message)
        {
            switch (message)
            {
                case Wire.Reply reply
                    when pending.TryGetValue(reply.Id, out var call) && call.Parts.Add(reply) is { } whole:
                    call.Reply.TrySetResult(whole);
                    break;
                case DisassociatedEvent or AssociationErrorEvent:
                    var lost = NodeAddress.Of(((AssociationEvent)message).RemoteAddress);
                    foreach (var call in pending.Values.Where(call => call.Node == lost))
                    {
                        call.Reply.TrySetResult(Refusals.Unavailable($"the connection to {lost} was lost"));
                    }

                    break;
            }
        }
    }
}
