using System.Security.Cryptography.X509Certificates;

namespace Dtr.Actors.Health;

// The names are in a metric's label.
internal enum CertificateUse
{
    Node,
    Authority,
    Https,
}

/// <summary>A certificate that this node loaded as it started.</summary>
internal sealed record CertificateExpiry(CertificateUse Use, DateTimeOffset ExpiresAt)
{
    public string Name =>
        Use switch
        {
            CertificateUse.Node => "the node's certificate",
            CertificateUse.Authority => "the certificate of the cluster's CA",
            _ => "the HTTPS certificate",
        };

    public static CertificateExpiry Of(CertificateUse use, X509Certificate2 certificate) =>
        new(use, certificate.NotAfter.ToUniversalTime());
}
