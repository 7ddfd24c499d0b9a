using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Security;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Remoting;

/// <summary>Tries a connection of its own, because remoting drops what it cannot deliver and does not say why.</summary>
internal static class ConnectionProbe
{
    /// <summary>Null if the node can be dialled.</summary>
    public static async Task<Wire.Reply?> RefusalAsync(NodeAddress node, Certificates? certificates, TimeSpan timeout)
    {
        using var deadline = new CancellationTokenSource(timeout);
        using var tcp = new TcpClient();
        try
        {
            await tcp.ConnectAsync(node.Host, node.Port, deadline.Token).ConfigureAwait(false);
        }
        catch (Exception fault) when (fault is SocketException or OperationCanceledException)
        {
            return Refusals.Unavailable(
                fault switch
                {
                    SocketException { SocketErrorCode: SocketError.ConnectionRefused } =>
                        $"nothing is listening on {node}",
                    SocketException => $"{node} cannot be reached ({fault.Message})",
                    _ => $"{node} does not answer",
                }
            );
        }

        if (certificates is null)
        {
            return null;
        }

        using var offered = await CertificateOfAsync(tcp, certificates.Own, deadline.Token).ConfigureAwait(false);
        return offered is null ? Refusals.Unavailable($"{node} does not answer in TLS (was it started with --certs?)")
            : certificates.Distrust(offered, Certificates.NodeUse) is { } reason
                ? Refusals.Invalid($"The certificate of {node} {reason}. Use a folder that this cluster's CA made")
            : null;
    }

    public static async Task<bool> SpeaksTlsAsync(NodeAddress node, TimeSpan timeout)
    {
        using var deadline = new CancellationTokenSource(timeout);
        using var tcp = new TcpClient();
        try
        {
            await tcp.ConnectAsync(node.Host, node.Port, deadline.Token).ConfigureAwait(false);
            using var offered = await CertificateOfAsync(tcp, own: null, deadline.Token).ConfigureAwait(false);
            return offered is not null;
        }
        catch (Exception fault) when (fault is SocketException or OperationCanceledException)
        {
            return false;
        }
    }

    // Nothing is sent over this connection. It only brings back the certificate, for the caller to judge.
    private static async Task<X509Certificate2?> CertificateOfAsync(
        TcpClient tcp,
        X509Certificate2? own,
        CancellationToken cancellation
    )
    {
        X509Certificate2? offered = null;
        using var tls = new SslStream(tcp.GetStream());
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = NodeAddress.SystemName,
            ClientCertificates = own is null ? null : [own],
            CertificateChainPolicy = new()
            {
                DisableCertificateDownloads = true,
                RevocationMode = X509RevocationMode.NoCheck,
            },
            RemoteCertificateValidationCallback = (_, certificate, _, _) =>
                (offered = certificate is null ? null : new(certificate)) is not null,
        };
        try
        {
            await tls.AuthenticateAsClientAsync(options, cancellation).ConfigureAwait(false);
        }
        catch (Exception fault) when (fault is AuthenticationException or IOException or OperationCanceledException)
        {
            // The node may hang up on us after it has shown its certificate.
        }

        return offered;
    }
}
