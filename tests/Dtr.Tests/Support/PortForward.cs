using System.Net;
using System.Net.Sockets;

namespace Dtr.Tests.Support;

/// <summary>What a container's published port does.</summary>
internal sealed class PortForward : IDisposable
{
    private readonly TcpListener _listener;

    public PortForward(int from, int to)
    {
        _listener = new TcpListener(IPAddress.Loopback, from);
        _listener.Start();
        _ = Task.Run(() => AcceptAsync(to));
    }

    public void Dispose() => _listener.Dispose();

    // Ends by failing, once the listener is disposed of.
    private async Task AcceptAsync(int port)
    {
        while (true)
        {
            var caller = await _listener.AcceptTcpClientAsync();
            _ = RelayAsync(caller, port);
        }
    }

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
