using Akka.Configuration;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Security;
using Dtr.Settings;

namespace Dtr.Actors.Hosting;

/// <summary>Where a node listens, what it is called, whom it joins, and how it knows its peers.</summary>
internal sealed record Endpoints(
    NodeAddress Listen,
    NodeAddress Advertised,
    IReadOnlyList<NodeAddress> Join,
    Certificates? Certificates
)
{
    public IReadOnlyList<NodeAddress> Peers => [.. Join.Where(node => node != Advertised)];

    public bool MayFound => Join.Count == 0 || Join.Contains(Advertised);

    public static Endpoints Of(DtrNodeOptions options)
    {
        var listen = NodeAddress.Parse("--listen", options.Listen);
        var endpoints = new Endpoints(
            listen,
            options.Advertise is null ? listen : NodeAddress.Parse("--advertise", options.Advertise),
            [.. options.Join.Select(node => NodeAddress.Parse("--join", node)).Distinct()],
            options.CertificateFolder is { } folder ? Certificates.Load(folder, Certificates.NodeUse) : null
        );
        return endpoints switch
        {
            { Listen.IsLoopback: false, Certificates: null } when !options.Insecure => throw new DtrException(
                $"--listen {listen} is off loopback, and whoever reaches remoting is fully trusted. Give --certs a node's folder from dtr certs, or accept the risk with --insecure."
            ),
            { Advertised.IsWildcard: true } => throw new DtrException(
                $"Nobody can dial {endpoints.Advertised}. Add --advertise HOST:PORT with the address that nodes and clients use."
            ),
            { Peers.Count: > 0 } when options.Database is null => throw new DtrException(
                "--join needs --database: a cluster's nodes must share one journal, and a SQLite folder belongs to one node. Use PostgreSQL."
            ),
            _ => endpoints,
        };
    }

    public Config ToConfig()
    {
        Config addresses = $$"""
            akka.remote.dot-netty.tcp {
              hostname = {{Hocon.Quote(Listen.Host)}}, port = {{Listen.Port}}
              public-hostname = {{Hocon.Quote(Advertised.Host)}}, public-port = {{Advertised.Port}}
            }
            """;
        return Certificates is null ? addresses : addresses.WithFallback(RemotingConfig.Tls);
    }
}
