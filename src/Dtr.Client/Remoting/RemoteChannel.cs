namespace Dtr.Client;

/// <summary>Keeps to one ready node, and looks for another when that one fails.</summary>
internal sealed class RemoteChannel : IChannel
{
    private static readonly TimeSpan PingTimeout = TimeSpan.FromSeconds(2);

    // Longer than a node tries before it says that it cannot answer.
    private static readonly TimeSpan LongestAttempt = TimeSpan.FromSeconds(20);

    private readonly NodeAddress[] _nodes;
    private readonly Lock _lock = new();
    private readonly Lazy<Link> _link = new(() => new());
    private Task<Contact>? _contact;

    public RemoteChannel(DtrClientOptions options)
    {
        _nodes = [.. options.Nodes.Select(node => NodeAddress.Parse("--node", node)).Distinct()];
        if (_nodes.Length == 0)
        {
            throw new DtrException($"--node: give at least one node, like {NodeAddress.Default}.");
        }
    }

    public async Task<Wire.Reply> SendAsync(Wire.Request request, TimeSpan timeout, CancellationToken cancellation)
    {
        Task<Contact> search;
        lock (_lock)
        {
            search = _contact ??= Task.Run(FindAsync, CancellationToken.None);
        }

        var contact = await search.WaitAsync(cancellation).ConfigureAwait(false);
        var reply = contact.Node is null
            ? Refusals.Unavailable(contact.Trouble)
            : await _link.Value.SendAsync(contact.Node, request, timeout < LongestAttempt ? timeout : LongestAttempt, cancellation).ConfigureAwait(false);
        if (reply.Refusal?.Kind == Wire.Refusal.Types.Kind.Unavailable)
        {
            lock (_lock)
            {
                _contact = _contact == search ? null : _contact;
            }
        }

        return reply;
    }

    public ValueTask DisposeAsync() => _link.IsValueCreated ? _link.Value.DisposeAsync() : default;

    /// <summary>The first node to say that it is ready. Failing that, any that answers, since it can say what is wrong.</summary>
    private async Task<Contact> FindAsync()
    {
        var (fallback, troubles) = ((NodeAddress?)null, new List<string>());
        await foreach (var ping in Task.WhenEach(_nodes.Select(PingAsync)).ConfigureAwait(false))
        {
            var (node, reply) = await ping.ConfigureAwait(false);
            if (reply.Pong is { HasNotReady: false })
            {
                return new(node, "");
            }

            fallback ??= reply.Pong is null ? null : node;
            troubles.Add(reply.Refusal?.Reason ?? "");
        }

        return new(fallback, string.Join("; ", troubles.Order(StringComparer.Ordinal)));
    }

    private async Task<(NodeAddress, Wire.Reply)> PingAsync(NodeAddress node)
    {
        if (await Probe.TroubleAsync(node, PingTimeout).ConfigureAwait(false) is { } trouble)
        {
            return (node, Refusals.Unavailable(trouble));
        }

        var reply = await _link.Value.SendAsync(node, new() { Ping = new() }, PingTimeout, CancellationToken.None).ConfigureAwait(false);
        return (node, reply.Pong is null ? Refusals.Unavailable($"{node} accepts connections but does not answer (is it a DTR node, and is this the address that it advertises?)") : reply);
    }

    private sealed record Contact(NodeAddress? Node, string Trouble);
}
