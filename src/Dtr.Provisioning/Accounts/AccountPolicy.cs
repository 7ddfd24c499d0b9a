namespace Dtr.Provisioning.Accounts;

/// <summary>What a target's settings say about its accounts, in no protocol's terms.</summary>
/// <param name="ExternalIdAttribute">Null if an account's external id is the subject itself.</param>
/// <param name="MatchByAttribute">Finds an account that is nobody's yet. Null if accounts are never matched.</param>
internal sealed record AccountPolicy(
    IReadOnlyList<AccountField> Fields,
    string? ExternalIdAttribute,
    string? MatchByAttribute
);

/// <summary>A field of an account, and the subject's attribute that fills it.</summary>
/// <param name="Label">The field's name, for people.</param>
/// <param name="IsUserName">A user name is never removed, and its letter case does not count.</param>
internal sealed record AccountField(string Attribute, string Label, bool IsUserName);
