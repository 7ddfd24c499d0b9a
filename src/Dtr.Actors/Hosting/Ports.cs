using System.Net;
using System.Net.Sockets;
using Dtr.Protocol.Remoting;

namespace Dtr.Actors.Hosting;

internal static class Ports
{
    /// <summary>Tries the port before a server does, to say in one line what a server would say in a stack trace.</summary>
    public static IPEndPoint EnsureFree(string flag, NodeAddress address)
    {
        try
        {
            var ip = IPAddress.TryParse(address.Host, out var parsed)
                ? parsed
                : Dns.GetHostAddresses(address.Host).OrderBy(found => found.AddressFamily).First();
            using var listener = new TcpListener(ip, address.Port);
            listener.Start();
            return new(ip, address.Port);
        }
        catch (SocketException fault)
        {
            throw new DtrException(
                fault.SocketErrorCode == SocketError.AddressAlreadyInUse
                    ? $"{address} is already in use. Stop what is listening there, or choose another port with {flag}."
                    : $"Cannot listen on {address}: {fault.Message}. Choose another address with {flag}.",
                fault
            );
        }
    }
}
