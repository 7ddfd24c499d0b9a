using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Protocol.Security;

namespace Dtr.Cli.Operations;

/// <summary>A private CA in a folder. It is made on first use, and no file is ever overwritten.</summary>
internal sealed partial class CertificateAuthority(string folder)
{
    private const int AuthorityDays = 3650;
    private const int NameSuffixDigits = 8;
    private const int SerialNumberBytes = 16;

    public string KeyPath => Path.Combine(folder, "ca-key.pem");

    private string CertificatePath => Path.Combine(folder, Certificates.AuthorityFile);

    /// <summary>Makes a folder for each holder. Nothing is written unless every name is good.</summary>
    public List<IssuedCertificate> Issue(IReadOnlyList<CertificateHolder> holders, int days)
    {
        if (days is < 1 or > AuthorityDays)
        {
            throw new DtrException($"--days must be from 1 to {AuthorityDays}.");
        }

        CheckNames(holders);

        var exists = Path.Exists(CertificatePath) || Path.Exists(KeyPath);
        using var authority = exists ? LoadAuthority() : CreateAuthority();
        var issued = new List<IssuedCertificate>();
        foreach (var holder in holders)
        {
            issued.Add(IssueTo(holder, authority, days));
        }

        return issued;
    }

    private void CheckNames(IReadOnlyList<CertificateHolder> holders)
    {
        foreach (var name in holders.Select(holder => holder.Name))
        {
            var isRepeated = holders.Count(other => other.Name == name) > 1;
            if (!PlainName().IsMatch(name) || Path.Exists(Path.Combine(folder, name)) || isRepeated)
            {
                throw new DtrException(
                    $"{Text.Quote(name)} cannot be made in {folder}. "
                        + "A name must be new, and of up to 63 letters, digits, dots and hyphens."
                );
            }
        }
    }

    private X509Certificate2 LoadAuthority()
    {
        try
        {
            return X509Certificate2.CreateFromPemFile(CertificatePath, KeyPath);
        }
        catch (Exception fault) when (fault is CryptographicException or FileNotFoundException or ArgumentException)
        {
            throw new DtrException($"{CertificatePath} and {KeyPath} are not a CA and its key: {fault.Message}", fault);
        }
    }

    private X509Certificate2 CreateAuthority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var name = $"CN=DTR CA {RandomNumberGenerator.GetHexString(NameSuffixDigits)}";
        var request = new CertificateRequest(name, key, HashAlgorithmName.SHA256);
        var extensions = request.CertificateExtensions;
        extensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        extensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        extensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));

        // Valid since yesterday, so that a machine whose clock is behind accepts it.
        var now = DateTimeOffset.UtcNow;
        var authority = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(AuthorityDays));

        Save(KeyPath, key.ExportPkcs8PrivateKeyPem(), isSecret: true);
        Save(CertificatePath, authority.ExportCertificatePem(), isSecret: false);
        return authority;
    }

    private IssuedCertificate IssueTo(CertificateHolder holder, X509Certificate2 authority, int days)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = RequestFor(holder, key, authority);
        var expires = Expiry(authority, days);
        var serialNumber = RandomNumberGenerator.GetBytes(SerialNumberBytes);
        using var certificate = request.Create(authority, authority.NotBefore, expires, serialNumber);

        var home = Path.Combine(folder, holder.Name);
        Save(Path.Combine(home, Certificates.KeyFile), key.ExportPkcs8PrivateKeyPem(), isSecret: true);
        Save(Path.Combine(home, Certificates.CertificateFile), certificate.ExportCertificatePem(), isSecret: false);
        Save(Path.Combine(home, Certificates.AuthorityFile), authority.ExportCertificatePem(), isSecret: false);
        return new IssuedCertificate(home, holder.Kind, expires);
    }

    private static CertificateRequest RequestFor(CertificateHolder holder, ECDsa key, X509Certificate2 authority)
    {
        // A node also dials other nodes, so it is a client too.
        OidCollection uses =
            holder.Kind == CertificateKind.Node
                ? [Certificates.NodeUse, Certificates.ClientUse]
                : [Certificates.ClientUse];
        var issuer = X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
            authority,
            includeKeyIdentifier: true,
            includeIssuerAndSerial: false
        );

        var request = new CertificateRequest($"CN={holder.Name}", key, HashAlgorithmName.SHA256);
        var extensions = request.CertificateExtensions;
        extensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        extensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        extensions.Add(new X509EnhancedKeyUsageExtension(uses, critical: false));
        extensions.Add(issuer);
        return request;
    }

    // A certificate cannot outlive its CA.
    private static DateTimeOffset Expiry(X509Certificate2 authority, int days)
    {
        var wanted = DateTime.UtcNow.AddDays(days);
        var latest = authority.NotAfter.ToUniversalTime();
        return wanted < latest ? wanted : latest;
    }

    private static void Save(string path, string pem, bool isSecret)
    {
        new FileInfo(path).Directory?.Create();
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (isSecret && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var file = new StreamWriter(path, options);
        file.WriteLine(pem);
    }

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9.-]{0,62}\z")]
    private static partial Regex PlainName();
}

internal sealed record IssuedCertificate(string Folder, CertificateKind Kind, DateTimeOffset Expires);
