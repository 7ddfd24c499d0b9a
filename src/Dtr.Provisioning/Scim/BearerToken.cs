using System.Net;
using System.Text;
using Dtr.Provisioning.Http;
using Dtr.Provisioning.Settings;

namespace Dtr.Provisioning.Scim;

/// <summary>A target's fixed token, or one from OAuth client credentials (RFC 6749, section 4.4) that is kept until it is refused.</summary>
internal sealed class BearerToken(ScimSettings settings, TargetHttp http)
{
    private readonly Lock _lock = new();
    private Task<string>? _current;

    public bool CanRenew => settings.OAuth is not null;

    /// <param name="refused">A token that the target has just answered with 401.</param>
    public Task<string> GetAsync(string? refused, CancellationToken cancellation)
    {
        if (settings.OAuth is not { } oauth)
        {
            return Task.FromResult(settings.Token!.Read()[0]);
        }

        lock (_lock)
        {
            var isSpent =
                _current is { IsCompleted: true } && (!_current.IsCompletedSuccessfully || _current.Result == refused);
            return _current is null || isSpent ? _current = FetchAsync(oauth, cancellation) : _current;
        }
    }

    private async Task<string> FetchAsync(OAuthSettings oauth, CancellationToken cancellation)
    {
        var credentials = Convert.ToBase64String(
            Encoding.UTF8.GetBytes(
                $"{WebUtility.UrlEncode(oauth.ClientId)}:{WebUtility.UrlEncode(oauth.ClientSecret.Read()[0])}"
            )
        );
        var form = new Dictionary<string, string?>
        {
            ["grant_type"] = "client_credentials",
            ["scope"] = oauth.Scope,
        }.Where(field => field.Value is not null);
        var answer = await http.SendAsync(
            () =>
                new(HttpMethod.Post, oauth.TokenUrl)
                {
                    Headers = { Authorization = new("Basic", credentials) },
                    Content = new FormUrlEncodedContent(form!),
                },
            cancellation
        );
        return
            answer.IsSuccess
            && ScimPath.TextOf(answer.Json?["access_token"]) is { } token
            && !token.AsSpan().ContainsAnyExceptInRange('!', '~')
            ? token
            : throw new TargetException($"its token-url answered {(int)answer.Status} and gave no token")
            {
                Pause = TargetHttp.PauseWhenRefused,
                NeedsPerson = (int)answer.Status < 500,
            };
    }
}
