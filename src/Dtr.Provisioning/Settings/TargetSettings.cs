using System.Security.Cryptography;
using System.Text;
using Dtr.Core.Records;
using Dtr.Provisioning.Webhooks;
using Dtr.Settings;

namespace Dtr.Provisioning.Settings;

internal enum TargetType
{
    Scim,
    Webhook,
}

/// <summary>One entry of <c>dtr.targets</c>. hocon/dtr.conf explains each setting.</summary>
internal sealed class TargetSettings
{
    public const string Superseded =
        "a node that started later has another url for it; restart the nodes that have the old one";

    private TargetSettings(string name, Section section)
    {
        Name = name;
        Type = section.Choice<TargetType>("type") ?? throw section.Invalid("type", "is missing. Give scim or webhook");
        Url = UrlOf(section, "url");
        Concurrency = section.Number("concurrency", least: 2, most: 256);
        RequestsPerMinute = section.Number("requests-per-minute", least: 0);
        Timeout = section.Duration("timeout");
        RecheckAfter = section.Duration("recheck-after");
        Scim = Type == TargetType.Scim ? new(section) : null;
        WebhookSecret = Type == TargetType.Webhook ? Secret.Required(section, "secret") : null;
        _ = WebhookSecret is null ? null : Webhook.KeysOf(WebhookSecret);
    }

    public string Name { get; }

    public TargetType Type { get; }

    /// <summary>Never shown, since a webhook's may hold a secret.</summary>
    public Uri Url { get; }

    public int Concurrency { get; }

    public int RequestsPerMinute { get; }

    public TimeSpan Timeout { get; }

    public TimeSpan RecheckAfter { get; }

    public ScimSettings? Scim { get; }

    public Secret? WebhookSecret { get; }

    /// <summary>Tells when a name has come to stand for another server.</summary>
    public string Fingerprint =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{Type} {Url.AbsoluteUri.TrimEnd('/')}")));

    public static IReadOnlyList<TargetSettings> ReadAll(Section dtr)
    {
        var (targets, defaults) = (dtr.Child("targets"), dtr.Child("target-defaults").Unchecked());
        return
        [
            .. targets.Keys.Select(name =>
                RecordRules.CheckId("", name) is { } problem
                    ? throw targets.Invalid(name, $"has a name that {problem.Cause}")
                    : new TargetSettings(name, targets.Child(name, defaults))
            ),
        ];
    }

    public static Uri UrlOf(Section section, string key)
    {
        var allowsHttp = section.Flag("allow-http");
        return !Uri.TryCreate(section.Required(key), UriKind.Absolute, out var url)
            || url.Scheme is not ("https" or "http")
            || url.UserInfo is not ""
                ? throw section.Invalid(key, "must be an https URL with no password in it")
            : url.Scheme == "https" || url.IsLoopback || allowsHttp ? url
            : throw section.Invalid(
                key,
                "is plain http off loopback, which shows secrets and personal data to the network. Use https, or set allow-http = on"
            );
    }
}
