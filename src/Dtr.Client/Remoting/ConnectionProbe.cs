using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Security;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Remoting;

/// <summary>
/// Tries a connection of its own, because remoting drops what it cannot deliver and does not say why.
/// </summary>
internal static class ConnectionProbe
{
    /// <summary>Null if the node can be dialled.</summary>
    public static async Task<Wire.Reply?> RefusalAsync(NodeAddress node, Certificates? certificates, TimeSpan timeout)
    {
        using var deadline = new CancellationTokenSource(timeout);
        using var tcp = new TcpClient();
        if (await TryConnectAsync(tcp, node, deadline.Token).ConfigureAwait(false) is { } obstacle)
        {
            return Refusals.Unavailable(obstacle);
        }

        if (certificates is null)
        {
            return null;
        }

        using var offered = await CertificateOfAsync(tcp, certificates.Own, deadline.Token).ConfigureAwait(false);
        if (offered is null)
        {
            return Refusals.Unavailable($"{node} does not answer in TLS (was it started with --certs?)");
        }

        if (certificates.ProblemWith(offered, Certificates.NodeUse) is { } problem)
        {
            return Refusals.Invalid($"The certificate of {node} {problem}. Use a folder that this cluster's CA made");
        }

        return null;
    }

    public static async Task<bool> SpeaksTlsAsync(NodeAddress node, TimeSpan timeout)
    {
        using var deadline = new CancellationTokenSource(timeout);
        using var tcp = new TcpClient();
        if (await TryConnectAsync(tcp, node, deadline.Token).ConfigureAwait(false) is not null)
        {
            return false;
        }

        using var offered = await CertificateOfAsync(tcp, own: null, deadline.Token).ConfigureAwait(false);
        return offered is not null;
    }

    /// <summary>Null once connected, or else what is in the way.</summary>
    private static async Task<string?> TryConnectAsync(TcpClient tcp, NodeAddress node, CancellationToken deadline)
    {
        try
        {
            await tcp.ConnectAsync(node.Host, node.Port, deadline).ConfigureAwait(false);
            return null;
        }
        catch (SocketException fault) when (fault.SocketErrorCode == SocketError.ConnectionRefused)
        {
            return $"nothing is listening on {node}";
        }
        catch (SocketException fault)
        {
            return $"{node} cannot be reached ({fault.Message})";
        }
        catch (OperationCanceledException)
        {
            return $"{node} does not answer";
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
            CertificateChainPolicy = new X509ChainPolicy
            {
                DisableCertificateDownloads = true,
                RevocationMode = X509RevocationMode.NoCheck,
            },
            RemoteCertificateValidationCallback = (_, certificate, _, _) => Keep(certificate),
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

        bool Keep(X509Certificate? certificate)
        {
            offered = certificate is null ? null : new X509Certificate2(certificate);
            return offered is not null;
        }
    }
}
