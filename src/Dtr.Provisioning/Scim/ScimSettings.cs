using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;
using Dtr.Provisioning.Settings;
using Dtr.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Scim;

internal enum UpdateMethod
{
    Patch,
    Put,
}

internal sealed class ScimSettings : IConnectorSettings
{
    public ScimSettings(Section section)
    {
        var placements = Placement.ReadAll(section.Child("attributes"));
        var externalId = placements.Find(placement => placement.Path == ScimPath.ExternalId);
        Placements = placements.FindAll(placement => placement.Path != ScimPath.ExternalId);
        MatchBy = ReadMatchBy(section, Placements);

        var fields = Placements.Select(placement => placement.ToField()).ToList();
        Policy = new AccountPolicy(fields, externalId?.Attribute, MatchBy?.Attribute)
        {
            FormerIdAttribute = section.Optional("former-id"),
        };

        UpdateMethod = section.Choice<UpdateMethod>("update") ?? UpdateMethod.Patch;
        var catchesUp = section.Optional("catch-up") is null || section.Flag("catch-up");
        FirstCatchUp = catchesUp ? CatchUp.Due : CatchUp.AwaitsFirstSync;
        CreateTokenSource = ReadCredentials(section);
    }

    /// <summary>One for each of the policy's fields, in that order.</summary>
    public IReadOnlyList<Placement> Placements { get; }

    public Placement? MatchBy { get; }

    public AccountPolicy Policy { get; }

    public UpdateMethod UpdateMethod { get; }

    public Func<TargetHttp, TimeProvider, ITokenSource> CreateTokenSource { get; }

    public bool HasAccounts => true;

    public CatchUp FirstCatchUp { get; }

    public IConnector CreateConnector(TargetSettings target, Database database, TimeProvider clock) =>
        new ScimConnector(target, this, clock);

    /// <summary>The setting names a place, or failing that an attribute.</summary>
    private static Placement? ReadMatchBy(Section section, IReadOnlyList<Placement> placements)
    {
        if (section.Optional("match-by") is not { } text)
        {
            return null;
        }

        var path = ScimPath.Parse(text);
        var attributes = placements.Select(placement => placement.Attribute).Distinct();
        return placements.FirstOrDefault(placement => placement.Path == path)
            ?? placements.FirstOrDefault(placement => placement.Attribute == text)
            ?? throw section.Invalid(
                "match-by",
                $"must be one of the mapped attributes: {string.Join(", ", attributes)}"
            );
    }

    private static Func<TargetHttp, TimeProvider, ITokenSource> ReadCredentials(Section section)
    {
        var oauthSection = section.Child("oauth");
        if (oauthSection.Keys.Any())
        {
            var oauth = OAuthSettings.Read(oauthSection);
            return (http, clock) => new OAuthTokenSource(oauth, http, clock);
        }

        var token = Secret.Required(section, "token");
        return (_, _) => new FixedTokenSource(token);
    }
}
