using System.Text.RegularExpressions;

namespace Dtr.Provisioning.Scim;

/// <summary>
/// A place for one text in a SCIM user: <c>title</c>, <c>name.givenName</c>, <c>emails[work].value</c> or
/// <c>enterprise:department</c>.
/// </summary>
internal sealed partial record ScimPath(string Name)
{
    public const string UserSchema = "urn:ietf:params:scim:schemas:core:2.0:User";
    public const string EnterpriseSchema = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

    public static readonly ScimPath UserName = new("userName");
    public static readonly ScimPath ExternalId = new("externalId");

    /// <summary>The URN of the schema, unless it is the user's own.</summary>
    public string? Extension { get; init; }

    /// <summary>Which entry of a list, such as <c>work</c>. A path that has one has a sub-attribute too.</summary>
    public string? EntryType { get; init; }

    public string? SubAttribute { get; init; }

    /// <summary>It holds an object whose <c>value</c> is another user's id (RFC 7643, section 4.3).</summary>
    public bool IsManager =>
        this is { Extension: EnterpriseSchema, SubAttribute: null }
        && Name.Equals("manager", StringComparison.OrdinalIgnoreCase);

    /// <summary>The JSON property that holds the text.</summary>
    public string Property => SubAttribute ?? Name;

    /// <summary>For people: <c>emails.value</c>, or <c>department</c>.</summary>
    public string Label => WithSubAttribute(Name);

    /// <summary>As a filter names it.</summary>
    public string FilterPath => WithSubAttribute(AttributePath);

    /// <summary>As a PATCH names the whole attribute.</summary>
    public string AttributePath => Extension is null ? Name : $"{Extension}:{Name}";

    /// <summary>As a PATCH names the list's entry.</summary>
    public string EntryPath => EntryType is null ? AttributePath : $"{AttributePath}[type eq \"{EntryType}\"]";

    /// <summary>As a PATCH names the text.</summary>
    public string ValuePath => WithSubAttribute(EntryPath);

    private bool IsReserved =>
        Name.ToLowerInvariant() is "id" or "active" or "meta" or "schemas" or "password" or "groups";

    // A list needs an entry's type, and a name needs one of its parts.
    private bool IsIncomplete =>
        this
            is { Extension: null, EntryType: null, Name: "emails" or "phoneNumbers" or "addresses" }
                or { Extension: null, SubAttribute: null, Name: "name" };

    /// <summary>Null unless the text names a place that DTR may write.</summary>
    public static ScimPath? Parse(string text)
    {
        var match = Syntax().Match(text.Trim());
        if (!match.Success)
        {
            return null;
        }

        var entryType = Optional(match.Groups["type"]);
        var usualSubAttribute = entryType is null ? null : "value";
        var path = new ScimPath(UsualSpelling(match.Groups["name"].Value))
        {
            Extension = ExtensionOf(Optional(match.Groups["schema"])),
            EntryType = entryType,
            SubAttribute = Optional(match.Groups["sub"]) ?? usualSubAttribute,
        };
        return path.IsReserved || path.IsIncomplete ? null : path;
    }

    public override string ToString() => ValuePath;

    private static string? Optional(Group group) => group.Success ? group.Value : null;

    private static string? ExtensionOf(string? schema) =>
        schema switch
        {
            "enterprise" => EnterpriseSchema,
            UserSchema => null,
            _ => schema,
        };

    // These two places have rules of their own, so they must be recognised in any letter case.
    private static string UsualSpelling(string name)
    {
        string[] special = [UserName.Name, ExternalId.Name];
        return Array.Find(special, known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? name;
    }

    [GeneratedRegex(
        """^(?:(?<schema>enterprise|urn:[\w:.-]+):)?"""
            + """(?<name>[A-Za-z][\w-]*)"""
            + """(?:\[(?:(?<type>[\w-]+)|type eq "(?<type>[\w-]+)")\])?"""
            + """(?:\.(?<sub>[A-Za-z][\w-]*))?\z"""
    )]
    private static partial Regex Syntax();

    private string WithSubAttribute(string path) => SubAttribute is null ? path : $"{path}.{SubAttribute}";
}
