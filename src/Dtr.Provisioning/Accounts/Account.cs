using Dtr.Core.Accounts;

namespace Dtr.Provisioning.Accounts;

/// <summary>An account as it was seen at a target.</summary>
/// <param name="ExternalId">Says whose account it is.</param>
/// <param name="Values">One for each of <see cref="AccountPolicy.Fields"/>, in that order.</param>
/// <param name="MatchValues">What it has in the match-by field. A list, such as of emails, may have several.</param>
internal sealed record Account(string Id, string? ExternalId, bool Active, string?[] Values, string[] MatchValues)
{
    public string? UserName { get; init; }

    /// <summary>The fields whose values may be there unseen, since searches and listings can leave some out.</summary>
    public IReadOnlyCollection<int> UnseenFields { get; init; } = [];

    /// <summary>Its server has never shown an external id, so it may have one all the same.</summary>
    public bool MayHideExternalId { get; init; }

    /// <summary>The connector's own form of it.</summary>
    public object? Document { get; init; }

    public AccountState State => Active ? AccountState.Enabled : AccountState.Disabled;

    public bool Has(AccountKey key, string value) => ValuesOf(key).Contains(value, ComparerOf(key));

    public IEnumerable<string> ValuesOf(AccountKey key) =>
        key switch
        {
            AccountKey.Match => MatchValues,
            AccountKey.UserName => UserName is null ? [] : [UserName],
            _ => ExternalId is null ? [] : [ExternalId],
        };

    public static StringComparer ComparerOf(AccountKey key) =>
        key == AccountKey.ExternalId ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
}

/// <summary>What an account can be found by.</summary>
internal enum AccountKey
{
    ExternalId,
    UserName,
    Match,
}
