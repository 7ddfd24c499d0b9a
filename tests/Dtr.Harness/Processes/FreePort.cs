using System.Net;
using System.Net.Sockets;

namespace Dtr.Harness.Processes;

public static class FreePort
{
    // Below the range from which the system gives ports to outgoing connections, so nothing takes one while its node
    // restarts. Each process starts in a block of its own, so that runs side by side seldom meet.
    private const int Lowest = 10_000;
    private const int Blocks = 200;
    private const int PortsPerBlock = 100;

    private static int _last = Lowest + (Environment.ProcessId % Blocks * PortsPerBlock);

    public static int Next()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref _last);
            if (IsFree(port))
            {
                return port;
            }
        }
    }

    private static bool IsFree(int port)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, port);
            listener.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
