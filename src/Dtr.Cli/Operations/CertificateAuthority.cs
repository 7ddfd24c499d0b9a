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

    public string KeyPath => Path.Combine(folder, "ca-key.pem");

    private string CertificatePath => Path.Combine(folder, Certificates.AuthorityFile);

    public List<(string Folder, bool IsNode, DateTimeOffset Expires)> Issue(
        List<(string Name, bool IsNode)> wanted,
        int days
    )
    {
        if (days is < 1 or > AuthorityDays)
        {
            throw new DtrException($"--days must be from 1 to {AuthorityDays}.");
        }

        foreach (var (name, _) in wanted)
        {
            if (
                !PlainName().IsMatch(name)
                || Path.Exists(Path.Combine(folder, name))
                || wanted.Count(other => other.Name == name) > 1
            )
            {
                throw new DtrException(
                    $"{Text.Quote(name)} cannot be made in {folder}. A name must be new, and of up to 63 letters, digits, dots and hyphens."
                );
            }
        }

        using var authority = Path.Exists(CertificatePath) || Path.Exists(KeyPath) ? Load() : Create();
        return wanted.ConvertAll(item =>
            (Path.Combine(folder, item.Name), item.IsNode, Issue(authority, item.Name, item.IsNode, days))
        );
    }

    private X509Certificate2 Load()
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

    private X509Certificate2 Create()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest(
            $"CN=DTR CA {RandomNumberGenerator.GetHexString(8)}",
            key,
            HashAlgorithmName.SHA256
        );
        request.CertificateExtensions.Add(
            X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0)
        );
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        var authority = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(AuthorityDays)
        );
        Save(KeyPath, key.ExportPkcs8PrivateKeyPem(), isSecret: true);
        Save(CertificatePath, authority.ExportCertificatePem(), isSecret: false);
        return authority;
    }

    private DateTimeOffset Issue(X509Certificate2 authority, string name, bool isNode, int days)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(
            new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true)
        );
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension(
                isNode ? [Certificates.NodeUse, Certificates.ClientUse] : [Certificates.ClientUse],
                critical: false
            )
        );
        request.CertificateExtensions.Add(
            X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
                authority,
                includeKeyIdentifier: true,
                includeIssuerAndSerial: false
            )
        );

        DateTimeOffset expires = new[] { DateTime.UtcNow.AddDays(days), authority.NotAfter.ToUniversalTime() }.Min();
        using var certificate = request.Create(
            authority,
            authority.NotBefore,
            expires,
            RandomNumberGenerator.GetBytes(16)
        );
        Save(Path.Combine(folder, name, Certificates.KeyFile), key.ExportPkcs8PrivateKeyPem(), isSecret: true);
        Save(
            Path.Combine(folder, name, Certificates.CertificateFile),
            certificate.ExportCertificatePem(),
            isSecret: false
        );
        Save(Path.Combine(folder, name, Certificates.AuthorityFile), authority.ExportCertificatePem(), isSecret: false);
        return expires;
    }

    private static void Save(string path, string pem, bool isSecret)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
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
