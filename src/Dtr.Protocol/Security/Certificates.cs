using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor.Setup;
using Dtr.Core.Formats;

namespace Dtr.Protocol.Security;

/// <summary>
/// One node's or client's folder of certificates: its own, its key, and the private CA that is all that it trusts.
/// </summary>
internal sealed class Certificates : Setup
{
    public const string AuthorityFile = "ca.pem";
    public const string CertificateFile = "cert.pem";
    public const string KeyFile = "key.pem";

    // The extended key usages of a TLS server and a TLS client.
    public static readonly Oid NodeUse = new("1.3.6.1.5.5.7.3.1");
    public static readonly Oid ClientUse = new("1.3.6.1.5.5.7.3.2");

    private readonly X509Certificate2Collection _authorities = [];

    private Certificates(string folder)
    {
        Folder = folder;
        _authorities.ImportFromPemFile(Path.Combine(folder, AuthorityFile));
        Own = FromPem(Path.Combine(folder, CertificateFile), Path.Combine(folder, KeyFile));
    }

    public string Folder { get; }

    public X509Certificate2 Own { get; }

    /// <summary>The CA that signed <see cref="Own"/>. The folder holds two while one replaces the other.</summary>
    public X509Certificate2? Authority => _authorities.Where(ca => ca.Subject == Own.Issuer).MaxBy(ca => ca.NotAfter);

    public static X509Certificate2 FromPem(string certificateFile, string keyFile)
    {
        // Windows cannot shake hands with a key that was loaded from PEM.
        using var pem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
    }

    public static Certificates Load(string folder, Oid use)
    {
        try
        {
            var certificates = new Certificates(folder);
            if (certificates.ProblemWith(certificates.Own, use) is { } problem)
            {
                var path = Path.Combine(folder, CertificateFile);
                throw new DtrException($"--certs: {path} {problem}. Make a new one with dtr certs.");
            }

            return certificates;
        }
        catch (Exception fault) when (IsUnreadable(fault))
        {
            throw new DtrException(
                $"--certs: {folder} must hold a readable {AuthorityFile}, {CertificateFile} and {KeyFile}, "
                    + $"as dtr certs makes them: {fault.Message}",
                fault
            );
        }
    }

    /// <summary>
    /// Why the certificate is not good for this use, or null if it is. Host names play no part: the CA signs for one
    /// cluster only.
    /// </summary>
    public string? ProblemWith(X509Certificate2 certificate, Oid use)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);
        chain.ChainPolicy.ApplicationPolicy.Add(use);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        if (chain.Build(certificate))
        {
            return null;
        }

        var faults = chain.ChainStatus.Aggregate(X509ChainStatusFlags.NoError, (all, status) => all | status.Status);
        var validity = $"from {Instants.Readable(certificate.NotBefore)} to {Instants.Readable(certificate.NotAfter)}";
        return faults switch
        {
            X509ChainStatusFlags.NotTimeValid => $"is valid only {validity}, or its CA has expired",
            X509ChainStatusFlags.NotValidForUsage => "is not a node's certificate",
            _ => $"is not signed by the CA in {Path.Combine(Folder, AuthorityFile)}",
        };
    }

    private static bool IsUnreadable(Exception fault) =>
        fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException;
}
