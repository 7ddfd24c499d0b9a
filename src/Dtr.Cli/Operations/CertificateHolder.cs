namespace Dtr.Cli.Operations;

/// <summary>Whom a certificate is for.</summary>
internal sealed record CertificateHolder(string Name, CertificateKind Kind)
{
    public static CertificateHolder Node(string name) => new(name, CertificateKind.Node);

    public static CertificateHolder Client(string name) => new(name, CertificateKind.Client);
}

internal enum CertificateKind
{
    Node,
    Client,
}
