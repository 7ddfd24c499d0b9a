using Akka.Actor;
using Akka.Configuration;
using Akka.Event;
using Akka.Remote.Transport;
using Akka.Remote.Transport.DotNetty;
using Dtr.Protocol.Remoting;

namespace Dtr.Protocol.Security;

/// <summary>
/// Akka's TCP transport with mutual TLS. That transport shuts its actor system down when an outgoing handshake fails,
/// and one fails whenever a peer freezes or dies at the wrong moment: one dead node would take the healthy ones with it.
/// So it is given an empty actor system of its own to shut down, and the real one sees an ordinary failed connection.
/// </summary>
internal sealed class MutualTlsTransport : Transport
{
    private readonly ActorSystem _standIn;
    private readonly Transport _tcp;

    public MutualTlsTransport(ActorSystem system, Config config)
    {
        (System, Config) = (system, config);
        var certificates = system.Settings.Setup.Get<Certificates>().Value;
        var tls = new DotNettySslSetup(
            certificates.Own,
            suppressValidation: false,
            requireMutualAuthentication: true,
            (certificate, _, peer, _, _) =>
            {
                // Akka names a peer that we dialled by its actor address, and only nodes are dialled.
                var use = peer.Contains("://", StringComparison.Ordinal)
                    ? Certificates.NodeUse
                    : Certificates.ClientUse;
                var reason = certificate is null ? "is missing" : certificates.Distrust(certificate, use);
                if (reason is not null)
                {
                    system.Log.Warning("Refused {0}: its certificate {1}", peer, reason);
                }

                return reason is null;
            }
        );
        _standIn = ActorSystem.Create(
            system.Name,
            BootstrapSetup.Create().WithConfig(RemotingConfig.Tls.GetConfig("stand-in")).And(tls)
        );
        _tcp = (Transport)
            Activator.CreateInstance(
                Type.GetType(config.GetString("inner-transport-class"), throwOnError: true)!,
                _standIn,
                config
            )!;
        (SchemeIdentifier, MaximumPayloadBytes) = (_tcp.SchemeIdentifier, _tcp.MaximumPayloadBytes);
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
}
