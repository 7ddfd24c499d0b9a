using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dtr.Core.Formats;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Security;
using Dtr.Settings;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Dtr.Web.Access;

/// <summary>The settings under <c>dtr.http</c>. hocon/dtr.conf explains each.</summary>
internal sealed record HttpSettings(
    NodeAddress Address,
    IReadOnlyList<Token> Tokens,
    HttpsConnectionAdapterOptions? Tls
)
{
    public bool HasTokens => Tokens.Count > 0;

    public static HttpSettings Read(NodeAddress address, Section dtr)
    {
        var http = dtr.Child("http");
        var tokens = ReadTokens(http.Child("tokens"), dtr.Child("sources").Names());
        if (tokens.Count == 0 && !address.IsLoopback)
        {
            throw new DtrException(
                $"--http {address} is off loopback, and there are no tokens. Add one to the --config file, like: "
                    + "dtr.http.tokens.ops { role = operator, token-env = OPS_TOKEN }"
            );
        }

        return new HttpSettings(address, tokens, ReadTls(http.Child("tls")));
    }

    /// <summary>Compares with every token, even after a match, so that the time taken tells nothing.</summary>
    public Token? FindToken(string presented)
    {
        var presentedDigest = Token.DigestOf(presented);
        Token? found = null;
        foreach (var token in Tokens)
        {
            foreach (var digest in token.ReadDigests())
            {
                if (CryptographicOperations.FixedTimeEquals(presentedDigest, digest))
                {
                    found = token;
                }
            }
        }

        return found;
    }

    private static List<Token> ReadTokens(Section section, IReadOnlyList<string> sources)
    {
        var tokens = section.Names().Select(name => ReadToken(name, section.Child(name), sources)).ToList();
        EnsureNoneShared(tokens, section);
        return tokens;
    }

    private static Token ReadToken(string name, Section section, IReadOnlyList<string> sources)
    {
        var role = section.Choice<Role>("role")
            ?? throw section.Invalid("role", $"is missing. Give one of {Words.Choices<Role>()}");
        return new Token(name, role, Secret.Required(section, "token"), TokenScope.Read(section, role, sources));
    }

    private static void EnsureNoneShared(List<Token> tokens, Section section)
    {
        var holdersByValue =
            from token in tokens
            from value in token.Secret.Read().Distinct()
            group token.Name by value;
        if (holdersByValue.FirstOrDefault(names => names.Count() > 1) is { } holders)
        {
            throw section.Invalid(holders.Last(), $"has the same token as {holders.First()}. Give each its own");
        }
    }

    private static HttpsConnectionAdapterOptions? ReadTls(Section tls)
    {
        if (!tls.Keys.Any())
        {
            return null;
        }

        var certificateFile = tls.RequiredFile("certificate-file");
        var keyFile = tls.RequiredFile("key-file");
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificateFile);
            return new HttpsConnectionAdapterOptions
            {
                ServerCertificate = Certificates.FromPem(certificateFile, keyFile),
                ServerCertificateChain = chain,
            };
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
