using System.Net;
using System.Net.Http.Headers;
using System.Text;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;

namespace Dtr.Provisioning.Scim;

/// <summary>A token from OAuth client credentials (RFC 6749, section 4.4), kept until it is refused.</summary>
internal sealed class OAuthTokenSource(OAuthSettings oauth, TargetHttp http) : ITokenSource
{
    private readonly Lock _lock = new();

    // The task is kept, so that attempts that need a token at the same moment share one request.
    private Task<string>? _fetch;

    public bool CanRenew => true;

    public Task<string> GetAsync(string? refused, CancellationToken cancellation)
    {
        lock (_lock)
        {
            if (_fetch is null || IsSpent(_fetch, refused))
            {
                _fetch = FetchAsync(cancellation);
            }

            return _fetch;
        }
    }

    private static bool IsSpent(Task<string> fetch, string? refused) =>
        fetch.IsCompleted && (!fetch.IsCompletedSuccessfully || fetch.Result == refused);

    private static bool FitsInHeader(string token) => !token.AsSpan().ContainsAnyExceptInRange('!', '~');

    private async Task<string> FetchAsync(CancellationToken cancellation)
    {
        var credentials = BasicCredentials();
        var response = await http.SendAsync(() => TokenRequest(credentials), OnRateLimit.Fail, cancellation);
        var token = response.IsSuccess ? JsonText.Of(response.ParseJson()?["access_token"]) : null;
        if (token is not null && FitsInHeader(token))
        {
            return token;
        }

        Pause pause = response.IsServerError ? new Pause.Outage(Pause.UsualLength) : new Pause.WrongSettings();
        throw new TargetPausedException($"its token-url answered {(int)response.Status} and gave no token", pause);
    }

    private string BasicCredentials()
    {
        var id = WebUtility.UrlEncode(oauth.ClientId);
        var secret = WebUtility.UrlEncode(oauth.ClientSecret.Read()[0]);
        return Convert.ToBase64String(Encoding.UTF8.GetBytes($"{id}:{secret}"));
    }

    private HttpRequestMessage TokenRequest(string credentials)
    {
        var form = new Dictionary<string, string> { ["grant_type"] = "client_credentials" };
        if (oauth.Scope is not null)
        {
            form["scope"] = oauth.Scope;
        }

        return new HttpRequestMessage(HttpMethod.Post, oauth.TokenUrl)
        {
            Headers = { Authorization = new AuthenticationHeaderValue("Basic", credentials) },
            Content = new FormUrlEncodedContent(form),
        };
    }
}
