using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Configuration;
using Akka.Event;
using Akka.Remote.Transport;
using Akka.Remote.Transport.DotNetty;
using Dtr.Protocol.Remoting;

namespace Dtr.Protocol.Security;

/// <summary>
/// Akka's TCP transport with mutual TLS. That transport shuts its actor system down when an outgoing handshake fails,
/// and one fails whenever a peer freezes or dies at the wrong moment: one dead node would take the healthy ones with
/// it. So it is given an empty actor system of its own to shut down, and the real one sees an ordinary failed
/// connection.
/// </summary>
internal sealed class MutualTlsTransport : Transport
{
    private readonly Certificates _certificates;
    private readonly ActorSystem _standIn;
    private readonly Transport _tcp;

    public MutualTlsTransport(ActorSystem system, Config config)
    {
        System = system;
        Config = config;
        _certificates = system.Settings.Setup.Get<Certificates>().Value;

        var tls = new DotNettySslSetup(
            _certificates.Own,
            suppressValidation: false,
            requireMutualAuthentication: true,
            (certificate, _, peer, _, _) => Trusts(certificate, peer)
        );
        var standInConfig = RemotingConfig.Tls.GetConfig("stand-in");
        _standIn = ActorSystem.Create(system.Name, BootstrapSetup.Create().WithConfig(standInConfig).And(tls));

        // The class is internal to Akka.Remote.
        var tcpType = Type.GetType(config.GetString("inner-transport-class"), throwOnError: true)!;
        _tcp = (Transport)Activator.CreateInstance(tcpType, _standIn, config)!;
        SchemeIdentifier = _tcp.SchemeIdentifier;
        MaximumPayloadBytes = _tcp.MaximumPayloadBytes;
    }

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen() => _tcp.Listen();

    public override bool IsResponsibleFor(Address remote) => _tcp.IsResponsibleFor(remote);

    public override Task<AssociationHandle> Associate(Address remoteAddress) => _tcp.Associate(remoteAddress);

    public override async Task<bool> Shutdown()
    {
        var done = await _tcp.Shutdown().ConfigureAwait(false);
        await _standIn.Terminate().ConfigureAwait(false);
        return done;
    }

    private bool Trusts(X509Certificate2? certificate, string peer)
    {
        // Akka names a peer that we dialled by its actor address, and only nodes are dialled.
        var wasDialled = peer.Contains("://", StringComparison.Ordinal);
        var use = wasDialled ? Certificates.NodeUse : Certificates.ClientUse;
        var problem = certificate is null ? "is missing" : _certificates.ProblemWith(certificate, use);
        if (problem is not null)
        {
            System.Log.Warning("Refused {0}: its certificate {1}", peer, problem);
        }

        return problem is null;
    }
}
