using Dtr.Settings;

namespace Dtr.Provisioning.Http;

internal static class HttpUrl
{
    /// <summary>Reads a URL that is fit to be sent secrets and personal data.</summary>
    public static Uri Read(Section section, string key)
    {
        var allowsHttp = section.Flag("allow-http");
        if (
            !Uri.TryCreate(section.Required(key), UriKind.Absolute, out var url)
            || url.Scheme is not ("https" or "http")
            || url.UserInfo is not ""
        )
        {
            throw section.Invalid(key, "must be an https URL with no password in it");
        }

        if (url.Scheme == "http" && !url.IsLoopback && !allowsHttp)
        {
            throw section.Invalid(
                key,
                "is plain http off loopback, which shows secrets and personal data to the network. "
                    + "Use https, or set allow-http = on"
            );
        }

        return url;
    }
}
