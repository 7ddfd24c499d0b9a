using System.Collections.Concurrent;
using Akka.Actor;
using Akka.Event;
using Dtr.Tests.Support;

namespace Dtr.Tests.Operations.Postgres;

/// <summary>The warnings that a node logs from now on.</summary>
internal sealed class LoggedWarnings
{
    private readonly ConcurrentQueue<string> _lines = new();

    public LoggedWarnings(HostedNode node)
    {
        var listener = node.System.ActorOf(Props.Create(() => new Listener(_lines)));
        node.System.EventStream.Subscribe(listener, typeof(Warning));
    }

    public int CountOf(string text) => _lines.Count(line => line.Contains(text));

    private sealed class Listener : ReceiveActor
    {
        public Listener(ConcurrentQueue<string> lines) =>
            Receive<Warning>(warning => lines.Enqueue(warning.Message.ToString()));
    }
}
