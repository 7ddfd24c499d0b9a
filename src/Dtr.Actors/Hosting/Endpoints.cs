using Akka.Configuration;

namespace Dtr.Actors;

internal sealed record Endpoints(NodeAddress Listen)
{
    public static Endpoints Of(DtrNodeOptions options) => new(NodeAddress.Parse("--listen", options.Listen));

    public Config ToConfig() => $"akka.remote.dot-netty.tcp {{ hostname = {Hocon.Quote(Listen.Host)}, port = {Listen.Port} }}";
}
