using Dtr.Provisioning.Accounts;
using Dtr.Settings;

namespace Dtr.Provisioning.Scim;

/// <summary>Where in a SCIM user one of a subject's attributes goes.</summary>
internal sealed record Placement(string Attribute, ScimPath Path)
{
    private static readonly Placement[] Usual =
    [
        new("userName", ScimPath.UserName),
        new("givenName", new ScimPath("name") { SubAttribute = "givenName" }),
        new("familyName", new ScimPath("name") { SubAttribute = "familyName" }),
        new("displayName", new ScimPath("displayName")),
        new("email", new ScimPath("emails") { EntryType = "work", SubAttribute = "value" }),
        new("title", new ScimPath("title")),
        new("department", new ScimPath("department") { Extension = ScimPath.EnterpriseSchema }),
    ];

    /// <summary>
    /// A target's own placement replaces the usual one of its attribute, and the usual one of its path.
    /// </summary>
    public static List<Placement> ReadAll(Section attributes)
    {
        var own = ReadOwn(attributes);
        var sharing = own.GroupBy(placement => placement.Path).FirstOrDefault(group => group.Count() > 1);
        if (sharing is not null)
        {
            throw attributes.Invalid(
                sharing.Last().Attribute,
                $"goes to {sharing.Key}, and so does {sharing.First().Attribute}"
            );
        }

        var usual = Usual.Where(placement => !attributes.Keys.Contains(placement.Attribute));
        return [.. own.UnionBy(usual, placement => placement.Path)];
    }

    public AccountField ToField() => new(Attribute, Path.Label, KindOf(Path));

    private static FieldKind KindOf(ScimPath path) =>
        path switch
        {
            { IsManager: true } => FieldKind.Manager,
            { Extension: null, Name: "emails" } => FieldKind.Address,
            _ => path == ScimPath.UserName ? FieldKind.UserName : FieldKind.Text,
        };

    private static List<Placement> ReadOwn(Section attributes)
    {
        const string expected =
            "must be off, or a place that may be written, "
            + "like title, name.givenName, \"emails[work].value\" or \"enterprise:costCenter\"";

        var placements = new List<Placement>();
        foreach (var attribute in attributes.Keys)
        {
            foreach (var text in attributes.List(attribute).Where(text => text is not ("off" or "false")))
            {
                var path = ScimPath.Parse(text) ?? throw attributes.Invalid(attribute, expected);
                placements.Add(new Placement(attribute, path));
            }
        }

        return placements;
    }
}
