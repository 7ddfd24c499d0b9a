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

    public bool MayStartCluster => Join.Count == 0 || Join.Contains(Advertised);

    public static Endpoints Of(DtrNodeOptions options)
    {
        var listen = NodeAddress.Parse("--listen", options.Listen);
        var advertised = options.Advertise is null ? listen : NodeAddress.Parse("--advertise", options.Advertise);
        var join = options.Join.Select(node => NodeAddress.Parse("--join", node)).Distinct().ToList();
        var certificates = options.CertificateFolder is { } folder
            ? Certificates.Load(folder, Certificates.NodeUse)
            : null;

        var endpoints = new Endpoints(listen, advertised, join, certificates);
        endpoints.Check(options);
        return endpoints;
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

    private void Check(DtrNodeOptions options)
    {
        if (!Listen.IsLoopback && Certificates is null && !options.Insecure)
        {
            throw new DtrException(
                $"--listen {Listen} is off loopback, and whoever reaches remoting is fully trusted. "
                    + "Give --certs a node's folder from dtr certs, or accept the risk with --insecure."
            );
        }

        if (Advertised.IsWildcard)
        {
            throw new DtrException(
                $"Nobody can dial {Advertised}. Add --advertise HOST:PORT with the address that nodes and clients use."
            );
        }

        if (Peers.Count > 0 && options.Database is null)
        {
            throw new DtrException(
                "--join needs --database: a cluster's nodes must share one journal, "
                    + "and a SQLite folder belongs to one node. Use PostgreSQL."
            );
        }
    }
}
