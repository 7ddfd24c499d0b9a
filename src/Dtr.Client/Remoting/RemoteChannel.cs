using Dtr.Protocol.Remoting;
using Dtr.Protocol.Security;
using static Dtr.Protocol.Wire.Refusal.Types;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Remoting;

/// <summary>Keeps to one ready node, and looks for another when that one fails.</summary>
internal sealed class RemoteChannel(IReadOnlyList<NodeAddress> nodes, Certificates? certificates) : IChannel
{
    private static readonly TimeSpan PingTimeout = TimeSpan.FromSeconds(3);

    // Longer than a node tries before it says that it cannot answer.
    private static readonly TimeSpan LongestAttempt = TimeSpan.FromSeconds(20);

    private readonly Lock _lock = new();
    private readonly Lazy<RemotingEndpoint> _endpoint = new(() => new RemotingEndpoint(certificates));

    // Shared by all requests, so that many that fail together look for a node once.
    private Task<Contact>? _search;

    public static RemoteChannel For(DtrClientOptions options)
    {
        if (options.Nodes.Count == 0)
        {
            throw new DtrException($"--node: give at least one node, like {NodeAddress.Default}.");
        }

        var nodes = options.Nodes.Select(node => NodeAddress.Parse("--node", node)).Distinct().ToList();
        var certificates = options.CertificateFolder is { } folder
            ? Certificates.Load(folder, Certificates.ClientUse)
            : null;
        return new RemoteChannel(nodes, certificates);
    }

    public async Task<Wire.Reply> SendAsync(Wire.Request request, TimeSpan timeout, CancellationToken cancellation)
    {
        var search = CurrentSearch();
        var contact = await search.WaitAsync(cancellation).ConfigureAwait(false);
        if (contact.Node is null)
        {
            Forget(search);
            return contact.Answer;
        }

        var limit = timeout < LongestAttempt ? timeout : LongestAttempt;
        var reply = await _endpoint.Value.SendAsync(contact.Node, request, limit, cancellation).ConfigureAwait(false);
        if (reply.Refusal?.Kind == Kind.Unavailable)
        {
            Forget(search);
        }

        return reply;
    }

    /// <summary>A pong, or a refusal that says why there is none.</summary>
    public async Task<Wire.Reply> PingAsync(NodeAddress node)
    {
        if (await ConnectionProbe.RefusalAsync(node, certificates, PingTimeout).ConfigureAwait(false) is { } refusal)
        {
            return refusal;
        }

        var ping = new Wire.Request { Ping = new Wire.Empty() };
        var reply = await _endpoint.Value.SendAsync(node, ping, PingTimeout, default).ConfigureAwait(false);
        if (reply.Pong is not null)
        {
            return reply;
        }

        if (certificates is null && await ConnectionProbe.SpeaksTlsAsync(node, PingTimeout).ConfigureAwait(false))
        {
            return Refusals.Invalid($"{node} requires mutual TLS. Give --certs a folder that dtr certs made");
        }

        return Refusals.Unavailable(
            $"{node} accepts connections but does not answer "
                + "(is it a DTR node, and is this the address that it advertises?)"
        );
    }

    public ValueTask DisposeAsync() => _endpoint.IsValueCreated ? _endpoint.Value.DisposeAsync() : default;

    private static Contact NobodyAnswered(List<Contact> contacts)
    {
        var refusals = contacts.ConvertAll(contact => contact.Answer.Refusal);
        var reasons = string.Join("; ", refusals.Select(refusal => refusal.Reason).Order(StringComparer.Ordinal));
        var isForGood = refusals.TrueForAll(refusal => refusal.Kind == Kind.Invalid);
        return new Contact(Node: null, isForGood ? Refusals.Invalid($"{reasons}.") : Refusals.Unavailable(reasons));
    }

    private Task<Contact> CurrentSearch()
    {
        lock (_lock)
        {
            _search ??= Task.Run(FindAsync, CancellationToken.None);
            return _search;
        }
    }

    private void Forget(Task<Contact> search)
    {
        lock (_lock)
        {
            if (_search == search)
            {
                _search = null;
            }
        }
    }

    /// <summary>
    /// The first node to say that it is ready. Failing that, any that answers, since it can say what is wrong.
    /// </summary>
    private async Task<Contact> FindAsync()
    {
        var contacts = new List<Contact>();
        await foreach (var ping in Task.WhenEach(nodes.Select(ContactAsync)).ConfigureAwait(false))
        {
            var contact = await ping.ConfigureAwait(false);
            if (contact.Answer.Pong is { HasNotReady: false })
            {
                return contact;
            }

            contacts.Add(contact);
        }

        return contacts.Find(contact => contact.Answer.Pong is not null) ?? NobodyAnswered(contacts);
    }

    private async Task<Contact> ContactAsync(NodeAddress node) =>
        new(node, await PingAsync(node).ConfigureAwait(false));

    /// <param name="Node">Null if no node answered. The answer then says why.</param>
    private sealed record Contact(NodeAddress? Node, Wire.Reply Answer);
}
