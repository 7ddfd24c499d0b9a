namespace Dtr.Provisioning.Accounts;

/// <summary>What a target's settings say about its accounts, in no protocol's terms.</summary>
/// <param name="ExternalIdAttribute">Null if an account's external id is the subject itself.</param>
/// <param name="MatchByAttribute">Finds an account that is nobody's yet. Null if accounts are never matched.</param>
internal sealed record AccountPolicy(
    IReadOnlyList<AccountField> Fields,
    string? ExternalIdAttribute,
    string? MatchByAttribute
)
{
    /// <summary>Names a person's earlier subject, whose account they take over.</summary>
    public string? FormerIdAttribute { get; init; }

    public string? UserNameAttribute => AttributeOf(FieldKind.UserName);

    public string? ManagerAttribute => AttributeOf(FieldKind.Manager);

    /// <summary>Those by which one subject may have a claim to another's account.</summary>
    public IEnumerable<string> ClaimAttributes =>
        new[] { ExternalIdAttribute, MatchByAttribute, UserNameAttribute, FormerIdAttribute }
            .OfType<string>()
            .Distinct();

    /// <summary>A match by user name is one search, not two.</summary>
    public AccountKey MatchKey => MatchByAttribute == UserNameAttribute ? AccountKey.UserName : AccountKey.Match;

    public string? AttributeOf(AccountKey key) =>
        key switch
        {
            AccountKey.Match => MatchByAttribute,
            AccountKey.UserName => UserNameAttribute,
            _ => ExternalIdAttribute,
        };

    private string? AttributeOf(FieldKind kind) => Fields.FirstOrDefault(field => field.Kind == kind)?.Attribute;
}

internal enum FieldKind
{
    Text,

    /// <summary>It is never removed, and its letter case does not count.</summary>
    UserName,

    /// <summary>Its letter case does not count.</summary>
    Address,

    /// <summary>The attribute holds a subject's id, and the field that subject's account.</summary>
    Manager,
}

/// <summary>A field of an account, and the subject's attribute that fills it.</summary>
/// <param name="Label">The field's name, for people.</param>
internal sealed record AccountField(string Attribute, string Label, FieldKind Kind);
