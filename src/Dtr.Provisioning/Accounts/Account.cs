namespace Dtr.Provisioning.Accounts;

/// <summary>An account as it was seen at a target.</summary>
/// <param name="ExternalId">Says whose account it is.</param>
/// <param name="Values">One for each of <see cref="AccountPolicy.Fields"/>, in that order.</param>
/// <param name="MatchValues">What it has in the match-by field. A list, such as of emails, may have several.</param>
internal sealed record Account(string Id, string? ExternalId, bool Active, string?[] Values, string[] MatchValues);
