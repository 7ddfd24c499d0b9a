using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Dtr.Settings;

namespace Dtr.Intake.Sources.Https;

/// <summary>One file at a URL.</summary>
internal sealed class HttpsOrigin : IOrigin
{
    private readonly Secret? _token;
    private readonly string? _user;
    private readonly Secret? _password;
    private readonly X509Certificate2Collection? _authorities;

    public HttpsOrigin(Section source, string from)
    {
        Url = ReadUrl(source, from);
        _token = Secret.Optional(source, "token");
        _user = source.Optional("user");
        _password = Secret.OptionalText(source, "password");
        _authorities = source.OptionalFile("ca-file") is { } path ? ReadAuthorities(source, path) : null;
        if (_user is null != _password is null)
        {
            throw source.Invalid("user", "goes with password-env or password-file. Give both, or neither");
        }

        if (_token is not null && _user is not null)
        {
            throw source.Invalid("user", "cannot be used together with a token. Keep one of them");
        }
    }

    /// <summary>Never shown whole, since its query may hold a secret.</summary>
    public Uri Url { get; }

    public string Description => Url.GetLeftPart(UriPartial.Authority);

    public string FileName => Path.GetFileName(Url.AbsolutePath) is { Length: > 0 } name ? name : Url.Host;

    public IOriginReader CreateReader(FetchLimits limits, TimeProvider clock) => new HttpsReader(this, limits, clock);

    /// <summary>Null if there are none, or if the URL is another server's.</summary>
    public AuthenticationHeaderValue? CredentialsFor(Uri url)
    {
        if (url.Scheme != Url.Scheme || url.IdnHost != Url.IdnHost || url.Port != Url.Port)
        {
            return null;
        }

        if (_password is not null)
        {
            var pair = Encoding.UTF8.GetBytes($"{_user}:{_password.ReadText()}");
            return new AuthenticationHeaderValue("Basic", Convert.ToBase64String(pair));
        }

        return _token is null ? null : new AuthenticationHeaderValue("Bearer", _token.Read()[0]);
    }

    public HttpClient CreateClient()
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = !Url.IsLoopback,
        };
        if (_authorities is not null)
        {
            var policy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            policy.CustomTrustStore.AddRange(_authorities);
            handler.SslOptions.CertificateChainPolicy = policy;
        }

        var version = typeof(HttpsOrigin).Assembly.GetName().Version?.ToString(fieldCount: 3);
        return new HttpClient(handler)
        {
            Timeout = Timeout.InfiniteTimeSpan,
            DefaultRequestHeaders = { UserAgent = { new ProductInfoHeaderValue("dtr", version) } },
        };
    }

    private static Uri ReadUrl(Section source, string from)
    {
        if (!Uri.TryCreate(from, UriKind.Absolute, out var url) || url.UserInfo is not "")
        {
            throw source.Invalid("from", "must be an https URL with no user or password in it");
        }

        if (url.Scheme == Uri.UriSchemeHttp && !url.IsLoopback)
        {
            throw source.Invalid(
                "from",
                "is plain http off loopback, which shows secrets and personal data to the network. Use https"
            );
        }

        return url;
    }

    private static X509Certificate2Collection ReadAuthorities(Section source, string path)
    {
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPemFile(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw source.Invalid("ca-file", $"names a file that cannot be read: {fault.Message.TrimEnd('.')}");
        }

        return authorities.Count > 0
            ? authorities
            : throw source.Invalid("ca-file", "names a file with no PEM certificate");
    }
}
