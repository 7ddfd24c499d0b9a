using Dtr.Provisioning.Http;
using Dtr.Provisioning.Scim;
using Dtr.Provisioning.Webhooks;
using Dtr.Settings;

namespace Dtr.Provisioning.Settings;

/// <summary>
/// A protocol that a target can speak. A new kind is a folder of its own, and a line in <see cref="All"/>.
/// </summary>
/// <param name="Name">Part of each target's stored fingerprint, so it can never change.</param>
/// <param name="ReadUrl">Reads and checks the URL under a key.</param>
/// <param name="ReadSettings">Reads the settings that only this kind has.</param>
internal sealed record TargetKind(
    string Name,
    Func<Section, string, Uri> ReadUrl,
    Func<Section, IConnectorSettings> ReadSettings
)
{
    private static readonly TargetKind[] All =
    [
        new TargetKind("Scim", HttpUrl.Read, section => new ScimSettings(section)),
        new TargetKind("Webhook", HttpUrl.Read, section => new WebhookSettings(section)),
    ];

    public static IEnumerable<string> AllWords => All.Select(kind => kind.Word);

    /// <summary>How settings and output spell the kind.</summary>
    public string Word => Name.ToLowerInvariant();

    /// <summary>The kind that a target's <c>type</c> names.</summary>
    public static TargetKind Read(Section target)
    {
        var choices = AllWords;
        var word = target.Optional("type")
            ?? throw target.Invalid("type", $"is missing. Give {string.Join(" or ", choices)}");

        return Array.Find(All, kind => kind.Word.Equals(word.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw target.Invalid("type", $"must be one of {string.Join(", ", choices)}");
    }
}
