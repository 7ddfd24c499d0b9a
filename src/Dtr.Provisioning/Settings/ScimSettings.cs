using Dtr.Provisioning.Scim;
using Dtr.Settings;

namespace Dtr.Provisioning.Settings;

internal enum UpdateMethod
{
    Patch,
    Put,
}

internal sealed record OAuthSettings(Uri TokenUrl, string ClientId, Secret ClientSecret, string? Scope);

/// <summary>Where in an account one of a subject's attributes goes.</summary>
internal sealed record Placement(string Attribute, ScimPath Path);

internal sealed class ScimSettings
{
    private static readonly (string Attribute, string Path)[] Usual =
    [
        ("userName", "userName"),
        ("givenName", "name.givenName"),
        ("familyName", "name.familyName"),
        ("displayName", "displayName"),
        ("email", "emails[work].value"),
        ("title", "title"),
        ("department", "enterprise:department"),
    ];

    public ScimSettings(Section section)
    {
        var placements = PlacementsOf(section.Child("attributes"));
        ExternalIdAttribute = placements.Find(placement => placement.Path == ScimPath.ExternalId)?.Attribute;
        Placements = placements.FindAll(placement => placement.Path != ScimPath.ExternalId);
        MatchBy = section.Optional("match-by") is not { } match
            ? null
            : Placements.FirstOrDefault(placement => placement.Path == ScimPath.Parse(match))
                ?? Placements.FirstOrDefault(placement => placement.Attribute == match)
                ?? throw section.Invalid(
                    "match-by",
                    $"must be one of the mapped attributes: {string.Join(", ", Placements.Select(placement => placement.Attribute).Distinct())}"
                );
        UpdateMethod = section.Choice<UpdateMethod>("update") ?? UpdateMethod.Patch;
        CatchesUp = section.Optional("catch-up") is null || section.Flag("catch-up");

        var oauth = section.Child("oauth");
        OAuth = oauth.Keys.Any()
            ? new(
                TargetSettings.UrlOf(oauth, "token-url"),
                oauth.Required("client-id"),
                Secret.Required(oauth, "client-secret"),
                oauth.Optional("scope")
            )
            : null;
        Token = OAuth is null ? Secret.Required(section, "token") : null;
    }

    public IReadOnlyList<Placement> Placements { get; }

    /// <summary>Null if the external id is the subject.</summary>
    public string? ExternalIdAttribute { get; }

    public Placement? MatchBy { get; }

    public UpdateMethod UpdateMethod { get; }

    public bool CatchesUp { get; }

    public Secret? Token { get; }

    public OAuthSettings? OAuth { get; }

    // A target's own placement replaces the usual one of its attribute, and the usual one of its path.
    private static List<Placement> PlacementsOf(Section attributes)
    {
        var own = (
            from attribute in attributes.Keys
            from path in attributes.List(attribute)
            where path is not ("off" or "false")
            select new Placement(
                attribute,
                ScimPath.Parse(path)
                    ?? throw attributes.Invalid(
                        attribute,
                        "must be off, or a place that may be written, like title, name.givenName, \"emails[work].value\" or \"enterprise:costCenter\""
                    )
            )
        ).ToList();
        if (own.GroupBy(placement => placement.Path).FirstOrDefault(path => path.Count() > 1) is { } shared)
        {
            throw attributes.Invalid(
                shared.Last().Attribute,
                $"goes to {shared.Key}, and so does {shared.First().Attribute}"
            );
        }

        var usual = Usual
            .Where(place => !attributes.Keys.Contains(place.Attribute))
            .Select(place => new Placement(place.Attribute, ScimPath.Parse(place.Path)!));
        return [.. own.UnionBy(usual, placement => placement.Path)];
    }
}
