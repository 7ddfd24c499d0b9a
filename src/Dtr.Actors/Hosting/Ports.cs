using System.Net;
using System.Net.Sockets;
using Dtr.Protocol.Remoting;

namespace Dtr.Actors.Hosting;

internal static class Ports
{
    /// <summary>
    /// Tries the port before a server does, to say in one line what a server would say in a stack trace.
    /// </summary>
    public static IPEndPoint EnsureFree(string flag, NodeAddress address)
    {
        try
        {
            var endpoint = new IPEndPoint(Resolve(address.Host), address.Port);
            using var listener = new TcpListener(endpoint);
            listener.Start();
            return endpoint;
        }
        catch (SocketException fault) when (fault.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            throw new DtrException(
                $"{address} is already in use. Stop what is listening there, or choose another port with {flag}.",
                fault
            );
        }
        catch (SocketException fault)
        {
            throw new DtrException(
                $"Cannot listen on {address}: {fault.Message}. Choose another address with {flag}.",
                fault
            );
        }
    }

    // IPv4 comes first.
    private static IPAddress Resolve(string host) =>
        IPAddress.TryParse(host, out var ip)
            ? ip
            : Dns.GetHostAddresses(host).OrderBy(found => found.AddressFamily).First();
}
