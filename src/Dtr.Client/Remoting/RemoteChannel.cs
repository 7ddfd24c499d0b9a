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
    private readonly Lazy<RemotingEndpoint> _endpoint = new(() => new(certificates));
    private Task<Contact>? _contact;

    public static RemoteChannel For(DtrClientOptions options) =>
        options.Nodes.Count == 0
            ? throw new DtrException($"--node: give at least one node, like {NodeAddress.Default}.")
            : new(
                [.. options.Nodes.Select(node => NodeAddress.Parse("--node", node)).Distinct()],
                options.CertificateFolder is { } folder ? Certificates.Load(folder, Certificates.ClientUse) : null
            );

    public async Task<Wire.Reply> SendAsync(Wire.Request request, TimeSpan timeout, CancellationToken cancellation)
    {
        Task<Contact> search;
        lock (_lock)
        {
            search = _contact ??= Task.Run(FindAsync, CancellationToken.None);
        }

        var (node, reply) = await search.WaitAsync(cancellation).ConfigureAwait(false);
        if (node is not null)
        {
            reply = await _endpoint
                .Value.SendAsync(node, request, timeout < LongestAttempt ? timeout : LongestAttempt, cancellation)
                .ConfigureAwait(false);
        }

        if (node is null || reply.Refusal?.Kind == Kind.Unavailable)
        {
            lock (_lock)
            {
                _contact = _contact == search ? null : _contact;
            }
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

        var reply = await _endpoint
            .Value.SendAsync(node, new() { Ping = new() }, PingTimeout, CancellationToken.None)
            .ConfigureAwait(false);
        return reply.Pong is not null ? reply
            : certificates is null && await ConnectionProbe.SpeaksTlsAsync(node, PingTimeout).ConfigureAwait(false)
                ? Refusals.Invalid($"{node} requires mutual TLS. Give --certs a folder that dtr certs made")
            : Refusals.Unavailable(
                $"{node} accepts connections but does not answer (is it a DTR node, and is this the address that it advertises?)"
            );
    }

    public ValueTask DisposeAsync() => _endpoint.IsValueCreated ? _endpoint.Value.DisposeAsync() : default;

    /// <summary>The first node to say that it is ready. Failing that, any that answers, since it can say what is wrong.</summary>
    private async Task<Contact> FindAsync()
    {
        var answers = new List<Contact>();
        await foreach (
            var ping in Task.WhenEach(
                    nodes.Select(async node => new Contact(node, await PingAsync(node).ConfigureAwait(false)))
                )
                .ConfigureAwait(false)
        )
        {
            answers.Add(await ping.ConfigureAwait(false));
            if (answers[^1].Answer.Pong is { HasNotReady: false })
            {
                return answers[^1];
            }
        }

        if (answers.Find(contact => contact.Answer.Pong is not null) is { } unready)
        {
            return unready;
        }

        var reasons = string.Join(
            "; ",
            answers.Select(contact => contact.Answer.Refusal.Reason).Order(StringComparer.Ordinal)
        );
        return new(
            null,
            answers.TrueForAll(contact => contact.Answer.Refusal.Kind == Kind.Invalid)
                ? Refusals.Invalid($"{reasons}.")
                : Refusals.Unavailable(reasons)
        );
    }

    private sealed record Contact(NodeAddress? Node, Wire.Reply Answer);
}
