using System.Net.Sockets;

namespace Dtr.Client;

/// <summary>Tries a plain connection first, because remoting drops what it cannot deliver and does not say why.</summary>
internal static class Probe
{
    public static async Task<string?> TroubleAsync(NodeAddress node, TimeSpan timeout)
    {
        using var deadline = new CancellationTokenSource(timeout);
        using var tcp = new TcpClient();
        try
        {
            await tcp.ConnectAsync(node.Host, node.Port, deadline.Token).ConfigureAwait(false);
            return null;
        }
        catch (SocketException fault)
        {
            return fault.SocketErrorCode == SocketError.ConnectionRefused ? $"nothing is listening on {node}" : $"{node} cannot be reached ({fault.Message})";
        }
        catch (OperationCanceledException)
        {
            return $"{node} does not answer";
        }
    }
}
