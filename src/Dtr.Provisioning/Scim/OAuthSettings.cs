using Dtr.Provisioning.Http;
using Dtr.Settings;

namespace Dtr.Provisioning.Scim;

internal sealed record OAuthSettings(Uri TokenUrl, string ClientId, Secret ClientSecret, string? Scope)
{
    public static OAuthSettings Read(Section oauth) =>
        new(
            HttpUrl.Read(oauth, "token-url"),
            oauth.Required("client-id"),
            Secret.Required(oauth, "client-secret"),
            oauth.Optional("scope")
        );
}
