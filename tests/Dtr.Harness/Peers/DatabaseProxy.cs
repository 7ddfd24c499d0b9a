using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Dtr.Harness.Peers;

/// <summary>What one side of a connection has sent since the other side last sent anything.</summary>
/// <param name="Statement">The start of the client's last request, which holds its SQL unless that is prepared.</param>
/// <param name="Copies">How many COPYs the connection's transaction has begun to send data for.</param>
public sealed record Burst(BurstKind Kind, long Bytes, string Statement, int Copies);

public enum BurstKind
{
    Request,
    CopyData,
    Result,
}

/// <summary>
/// A TCP relay before PostgreSQL that can lead elsewhere, refuse, or go silent. It stands for the network, and for a
/// name or an address that is moved from one server to another.
/// </summary>
public sealed class DatabaseProxy : IAsyncDisposable
{
    // Small, so that a server whose client has gone silent soon has to wait, as it would on a real network.
    private const int BufferBytes = 32 * 1024;

    private readonly TcpListener _listener;
    private readonly ConcurrentDictionary<Link, Task> _links = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly Lock _lock = new();
    private readonly Task _accepting;

    private volatile Uri _upstream;
    private volatile bool _isRefusing;
    private TaskCompletionSource _endOfSilence;
    private Trap _trap;

    /// <param name="upstream">A <c>postgres://</c> URL. Only its host and port count.</param>
    public DatabaseProxy(string upstream, string host = "127.0.0.1")
    {
        _upstream = new Uri(upstream);
        _listener = new TcpListener(IPAddress.Parse(host), 0);
        _listener.Start();
        _accepting = AcceptAsync();
    }

    public IPEndPoint Address => (IPEndPoint)_listener.LocalEndpoint;

    /// <summary>How many connections are open, to whichever server.</summary>
    public int Connections => _links.Count;

    /// <summary>The same database, reached through this proxy.</summary>
    public string UrlOf(string database) =>
        new UriBuilder(database) { Host = Address.Address.ToString(), Port = Address.Port }.ToString();

    /// <summary>New connections go to this server. Open ones stay where they are, unless they are cut.</summary>
    public void LeadTo(string upstream) => _upstream = new Uri(upstream);

    /// <summary>Closes every open connection, on both sides.</summary>
    public void Cut()
    {
        foreach (var link in _links.Keys)
        {
            link.Dispose();
        }
    }

    /// <summary>Cuts the open connections, and resets each new one until <see cref="Resume"/>.</summary>
    public void Refuse()
    {
        _isRefusing = true;
        Cut();
    }

    /// <summary>Passes nothing on in either direction, not even a close, until <see cref="Resume"/>.</summary>
    public void GoSilent()
    {
        lock (_lock)
        {
            _endOfSilence ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    /// <summary>
    /// The whole proxy goes silent as soon as a burst on any connection matches, and holds the bytes that made it
    /// match. The task ends then.
    /// </summary>
    public Task GoSilentWhen(Func<Burst, bool> matches)
    {
        var trap = new Trap(matches, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        lock (_lock)
        {
            _trap = trap;
        }

        return trap.Sprung.Task;
    }

    /// <summary>Ends refusal and silence, passes on what was held, and forgets a condition that never matched.</summary>
    public void Resume()
    {
        _isRefusing = false;
        lock (_lock)
        {
            _trap = null;
            _endOfSilence?.SetResult();
            _endOfSilence = null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _accepting;
        _listener.Dispose();
        Cut();
        Resume();
        await Task.WhenAll(_links.Values);
    }

    private async Task AcceptAsync()
    {
        try
        {
            while (true)
            {
                Admit(await _listener.AcceptSocketAsync(_stop.Token));
            }
        }
        catch (OperationCanceledException)
        {
            // The proxy is being disposed of.
        }
    }

    private void Admit(Socket client)
    {
        var link = new Link(client);
        var relayed = new TaskCompletionSource();
        _links[link] = relayed.Task;

        // Asked only once the link is listed, so that none slips between a refusal and its cut.
        if (_isRefusing)
        {
            link.Dispose();
        }

        _ = RelayAsync(link, relayed);
    }

    private async Task RelayAsync(Link link, TaskCompletionSource relayed)
    {
        try
        {
            await WaitOutSilenceAsync();
            var upstream = _upstream;
            await link.Server.ConnectAsync(upstream.Host, upstream.Port);
            await Task.WhenAny(PumpAsync(link, link.Client, link.Server), PumpAsync(link, link.Server, link.Client));
            await WaitOutSilenceAsync();
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // The server is down, or the link was cut. Closing the client's side says so.
        }
        finally
        {
            link.Dispose();
            _links.TryRemove(link, out _);
            relayed.SetResult();
        }
    }

    /// <summary>Ends when either socket is closed.</summary>
    private async Task PumpAsync(Link link, Socket from, Socket to)
    {
        var buffer = new byte[BufferBytes];
        try
        {
            while (await from.ReceiveAsync(buffer) is > 0 and var count)
            {
                var bytes = buffer.AsMemory(0, count);
                SpringTrap(link.Note(from, bytes.Span));
                await WaitOutSilenceAsync();
                await to.SendAsync(bytes);
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // A reset is a close like any other.
        }
    }

    private void SpringTrap(Burst burst)
    {
        lock (_lock)
        {
            if (_trap is not null && _trap.Matches(burst))
            {
                GoSilent();
                _trap.Sprung.SetResult();
                _trap = null;
            }
        }
    }

    private Task WaitOutSilenceAsync()
    {
        lock (_lock)
        {
            return _endOfSilence?.Task ?? Task.CompletedTask;
        }
    }

    private sealed record Trap(Func<Burst, bool> Matches, TaskCompletionSource Sprung);

    /// <summary>One client's connection, and the proxy's own to the server.</summary>
    private sealed class Link : IDisposable
    {
        private const byte CopyDataMessage = (byte)'d';
        private const int StatementBytes = 1024;

        private readonly Lock _lock = new();
        private Socket _lastSender;
        private Burst _burst = new(BurstKind.Request, Bytes: 0, Statement: "", Copies: 0);

        public Link(Socket client)
        {
            Client = client;
            Client.NoDelay = true;
        }

        public Socket Client { get; }

        public Socket Server { get; } =
            new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
            {
                NoDelay = true,
                ReceiveBufferSize = 4 * BufferBytes,
            };

        /// <summary>Returns the burst that these bytes begin or continue.</summary>
        public Burst Note(Socket sender, ReadOnlySpan<byte> bytes)
        {
            lock (_lock)
            {
                if (sender != _lastSender)
                {
                    _burst = Begin(sender, bytes);
                    _lastSender = sender;
                }

                _burst = _burst with { Bytes = _burst.Bytes + bytes.Length };
                return _burst;
            }
        }

        public void Dispose()
        {
            Client.Dispose();
            Server.Dispose();
        }

        private Burst Begin(Socket sender, ReadOnlySpan<byte> bytes)
        {
            if (sender == Server)
            {
                return new Burst(BurstKind.Result, Bytes: 0, _burst.Statement, _burst.Copies);
            }

            if (bytes[0] == CopyDataMessage)
            {
                return new Burst(BurstKind.CopyData, Bytes: 0, _burst.Statement, _burst.Copies + 1);
            }

            var statement = Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, StatementBytes)]);
            var copies = statement.Contains("BEGIN") ? 0 : _burst.Copies;
            return new Burst(BurstKind.Request, Bytes: 0, statement, copies);
        }
    }
}
