using Dtr.Protocol.Remoting;

namespace Dtr.Client;

public sealed record DtrClientOptions
{
    /// <summary>
    /// Nodes to contact, as the <c>HOST:PORT</c> that each advertises. Any one that is ready will do.
    /// </summary>
    public IReadOnlyList<string> Nodes { get; init; } = [NodeAddress.Default];

    /// <summary>
    /// How long one request is retried while no node can answer it. Waiting for a busy node does not count.
    /// </summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>Who submits, as each record's history will show it.</summary>
    public string Name { get; init; } = $"{Environment.UserName}@{Environment.MachineName}";

    /// <summary>A folder that <c>dtr certs</c> made, for nodes that require mutual TLS.</summary>
    public string? CertificateFolder { get; init; }

    /// <summary>Told why a request is being retried.</summary>
    internal Action<string>? OnRetry { get; init; }
}
