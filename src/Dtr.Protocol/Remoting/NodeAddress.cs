using System.Globalization;
using System.Net;
using Akka.Actor;
using Dtr.Core.Formats;

namespace Dtr.Protocol.Remoting;

/// <summary>A <c>HOST:PORT</c>.</summary>
internal sealed record NodeAddress(string Host, int Port)
{
    public const string SystemName = "dtr";

    /// <summary>The released name of the actor that clients dial.</summary>
    public const string HandlerName = "ingress";

    public const string Default = "127.0.0.1:4053";

    public bool IsLoopback => IPAddress.TryParse(Host, out var ip) && IPAddress.IsLoopback(ip);

    public bool IsWildcard => Host is "0.0.0.0" or "[::]";

    /// <param name="name">The flag or setting that gave the text.</param>
    public static NodeAddress Parse(string name, string text)
    {
        text = text.Trim();
        var colon = text.LastIndexOf(':');
        var host = colon < 0 ? "" : text[..colon].ToLowerInvariant();
        var isPort = ushort.TryParse(
            text[(colon + 1)..],
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out var port
        );
        if (!IsHost(host) || !isPort)
        {
            throw new DtrException($"{name}: {Text.Quote(text)} is not HOST:PORT. Write it like {Default}.");
        }

        // Remoting compares host names as text, so the two usual spellings of this machine must become one.
        return new NodeAddress(host == "localhost" ? "127.0.0.1" : host, port);
    }

    public static NodeAddress Of(Address address) => new(address.Host ?? "", address.Port ?? 0);

    /// <summary>The protocol is the caller's own, since it differs with TLS.</summary>
    public Address SeenFrom(ActorSystem caller)
    {
        var protocol = ((ExtendedActorSystem)caller).Provider.DefaultAddress.Protocol;
        return new Address(protocol, SystemName, Host, Port);
    }

    public ActorPath HandlerSeenFrom(ActorSystem caller) => new RootActorPath(SeenFrom(caller)) / "user" / HandlerName;

    public override string ToString() => $"{Host}:{Port}";

    private static bool IsHost(string host)
    {
        var isIPv6WithoutBrackets = host.Contains(':') && !host.StartsWith('[');
        return Uri.CheckHostName(host) != UriHostNameType.Unknown && !isIPv6WithoutBrackets;
    }
}
