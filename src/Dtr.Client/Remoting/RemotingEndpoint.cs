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
    private readonly ConcurrentDictionary<NodeAddress, IActorRef> _handlers = new();
    private readonly ExtendedActorSystem _system;
    private readonly IActorRef _inbox;
    private long _lastId;

    public RemotingEndpoint(Certificates? certificates)
    {
        // Nodes tell clients apart by address, and all clients give the same host. The name makes each one unique.
        _system = (ExtendedActorSystem)ActorSystem.Create($"client-{Guid.NewGuid():N}", SetupWith(certificates));
        _inbox = _system.ActorOf(Props.Create(() => new Inbox(_pending)), "inbox");
    }

    public async Task<Wire.Reply> SendAsync(
        NodeAddress node,
        Wire.Request request,
        TimeSpan timeout,
        CancellationToken cancellation
    )
    {
        var id = Interlocked.Increment(ref _lastId);
        var pending = new PendingRequest(node);
        _pending[id] = pending;
        try
        {
            request.Id = id;
            _handlers.GetOrAdd(node, HandlerOf).Tell(request, _inbox);
            return await pending.Reply.Task.WaitAsync(timeout, cancellation).ConfigureAwait(false);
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

    private static ActorSystemSetup SetupWith(Certificates? certificates)
    {
        var config = RemotingConfig.Client.WithFallback(RemotingConfig.Shared);
        if (certificates is null)
        {
            return ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(config));
        }

        return BootstrapSetup.Create().WithConfig(config.WithFallback(RemotingConfig.Tls)).And(certificates);
    }

    private IActorRef HandlerOf(NodeAddress node) => _system.Provider.ResolveActorRef(node.HandlerSeenFrom(_system));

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
                case Wire.Reply reply:
                    Take(reply);
                    break;
                case AssociationEvent lost when lost is DisassociatedEvent or AssociationErrorEvent:
                    FailRequestsTo(NodeAddress.Of(lost.RemoteAddress));
                    break;
            }
        }

        private void Take(Wire.Reply reply)
        {
            if (!pending.TryGetValue(reply.Id, out var request))
            {
                return;
            }

            if (request.Parts.Add(reply) is { } whole)
            {
                request.Reply.TrySetResult(whole);
            }
        }

        private void FailRequestsTo(NodeAddress node)
        {
            foreach (var request in pending.Values.Where(request => request.Node == node))
            {
                request.Reply.TrySetResult(Refusals.Unavailable($"the connection to {node} was lost"));
            }
        }
    }
}
