using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Security;
using Dtr.Settings;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Dtr.Web.Access;

internal enum Role
{
    Reader,
    Ingest,
    Operator,
}

/// <param name="Name">Who holds it, as a record's history will say.</param>
internal sealed record Token(string Name, Role Role, Secret Secret)
{
    /// <summary>Digests have one length, so comparing them takes one time. A token whose file has been emptied or removed has none.</summary>
    public byte[][] Digests()
    {
        try
        {
            return Array.ConvertAll(Secret.Read(), DigestOf);
        }
        catch (DtrException)
        {
            return [];
        }
    }

    public static byte[] DigestOf(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}

/// <summary>The settings under <c>dtr.http</c>. hocon/dtr.conf explains each.</summary>
internal sealed record HttpSettings(
    NodeAddress Address,
    IReadOnlyList<Token> Tokens,
    HttpsConnectionAdapterOptions? Tls
)
{
    public static HttpSettings Read(NodeAddress address, Section http)
    {
        var section = http.Child("tokens");
        List<Token> tokens =
        [
            .. section.Keys.Select(name =>
                RecordRules.CheckId("", name) is { } problem
                    ? throw section.Invalid(name, $"has a name that {problem.Cause}")
                    : TokenOf(name, section.Child(name))
            ),
        ];
        if (
            tokens
                .SelectMany(token => token.Secret.Read().Distinct(), (token, value) => (token.Name, value))
                .GroupBy(token => token.value)
                .FirstOrDefault(same => same.Count() > 1) is
            { } shared
        )
        {
            throw section.Invalid(
                shared.Last().Name,
                $"has the same token as {shared.First().Name}. Give each its own"
            );
        }

        return tokens.Count > 0 || address.IsLoopback
            ? new(address, tokens, TlsOf(http.Child("tls")))
            : throw new DtrException(
                $"--http {address} is off loopback, and there are no tokens. Add one to the --config file, like: dtr.http.tokens.ops {{ role = operator, token-env = OPS_TOKEN }}"
            );
    }

    /// <summary>Compares with every token, in constant time.</summary>
    public Token? Find(string presented)
    {
        var (digest, found) = (Token.DigestOf(presented), default(Token));
        foreach (var (token, known) in Tokens.SelectMany(token => token.Digests(), (token, known) => (token, known)))
        {
            found = CryptographicOperations.FixedTimeEquals(digest, known) ? token : found;
        }

        return found;
    }

    private static Token TokenOf(string name, Section section) =>
        new(
            name,
            section.Choice<Role>("role")
                ?? throw section.Invalid("role", $"is missing. Give one of {Words.Choices<Role>()}"),
            Secret.Required(section, "token")
        );

    private static HttpsConnectionAdapterOptions? TlsOf(Section tls)
    {
        if (!tls.Keys.Any())
        {
            return null;
        }

        var (file, key, chain) = (
            tls.Required("certificate-file"),
            tls.Required("key-file"),
            new X509Certificate2Collection()
        );
        try
        {
            chain.ImportFromPemFile(file);
            return new() { ServerCertificate = Certificates.FromPem(file, key), ServerCertificateChain = chain };
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new DtrException(
                $"The setting {tls.Path} must name a PEM certificate and its unencrypted key: {fault.Message}",
                fault
            );
        }
    }
}
