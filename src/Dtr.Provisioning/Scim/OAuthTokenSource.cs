using System.Net;
using System.Net.Http.Headers;
using System.Text;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;

namespace Dtr.Provisioning.Scim;

/// <summary>A token from OAuth client credentials (RFC 6749, section 4.4), kept until it is about to expire, or is refused.</summary>
internal sealed class OAuthTokenSource(OAuthSettings oauth, TargetHttp http, TimeProvider clock) : ITokenSource
{
    // The rest is for a request that is on its way.
    private const double UsedPartOfLife = 0.8;

    private readonly Lock _lock = new();

    // The task is kept, so that attempts that need a token at the same moment share one request.
    private Task<Token>? _fetch;

    public bool CanRenew => true;

    public async Task<string> GetAsync(string? refused, CancellationToken cancellation) =>
        (await CurrentAsync(refused, cancellation)).Value;

    private Task<Token> CurrentAsync(string? refused, CancellationToken cancellation)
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

    private bool IsSpent(Task<Token> fetch, string? refused)
    {
        if (!fetch.IsCompletedSuccessfully)
        {
            return fetch.IsCompleted;
        }

        var token = fetch.Result;
        return token.Value == refused
            || clock.GetElapsedTime(token.AskedAt).TotalSeconds > token.Seconds * UsedPartOfLife;
    }

    private static bool FitsInHeader(string token) => !token.AsSpan().ContainsAnyExceptInRange('!', '~');

    private async Task<Token> FetchAsync(CancellationToken cancellation)
    {
        var credentials = BasicCredentials();
        var askedAt = clock.GetTimestamp();
        var response = await http.SendAsync(() => TokenRequest(credentials), RequestScope.Target, cancellation);
        var body = response.IsSuccess ? response.ParseJson() : null;
        if (JsonText.Of(body?["access_token"]) is { } token && FitsInHeader(token))
        {
            var hasLife = long.TryParse(JsonText.Of(body?["expires_in"]), out var seconds) && seconds > 0;
            return new Token(token, askedAt, hasLife ? seconds : null);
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

    /// <param name="Seconds">Its <c>expires_in</c>, if it has one.</param>
    private sealed record Token(string Value, long AskedAt, long? Seconds);
}
