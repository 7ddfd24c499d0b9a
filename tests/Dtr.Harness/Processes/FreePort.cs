using System.Net;
using System.Net.Sockets;

namespace Dtr.Harness.Processes;

public static class FreePort
{
    // Below the range from which the system gives ports to outgoing connections, so nothing takes one while its node restarts.
    private static int _last = 10_000 + (Environment.ProcessId % 200 * 100);

    public static int Next()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref _last);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException) { }
        }
    }
}
