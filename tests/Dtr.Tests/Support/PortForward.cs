using System.Net;
using System.Net.Sockets;

namespace Dtr.Tests.Support;

/// <summary>What a container's published port does.</summary>
internal sealed class PortForward : IDisposable
{
    private readonly TcpListener _listener;

    public PortForward(int from, int to)
    {
        _listener = new(IPAddress.Loopback, from);
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = RelayAsync(await _listener.AcceptTcpClientAsync(), to);
            }
        });
    }

    public void Dispose() => _listener.Dispose();

    private static async Task RelayAsync(TcpClient caller, int port)
    {
        using var near = caller;
        using var far = new TcpClient();
        await far.ConnectAsync(IPAddress.Loopback, port);
        await Task.WhenAny(
            near.GetStream().CopyToAsync(far.GetStream()),
            far.GetStream().CopyToAsync(near.GetStream())
        );
    }
}
