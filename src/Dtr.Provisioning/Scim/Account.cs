using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;
using Dtr.Provisioning.Settings;

namespace Dtr.Provisioning.Scim;

/// <summary>What DTR reads of a SCIM user.</summary>
/// <param name="Active">A user that does not say is taken to be active.</param>
/// <param name="Values">One for each of the target's placements.</param>
internal sealed record Account(string Id, string? ExternalId, bool Active, string?[] Values, string[] MatchValues)
{
    public static Account Of(JsonObject user, ScimSettings settings) =>
        new(
            ScimPath.TextOf(user["id"]) is { } id && RecordRules.CheckId("", id) is null && id.Trim('.') is not ""
                ? id
                : throw ScimClient.NotScim(),
            ScimPath.ExternalId.Read(user),
            !"false".Equals(ScimPath.TextOf(user["active"]), StringComparison.OrdinalIgnoreCase),
            [.. settings.Placements.Select(placement => placement.Path.Read(user))],
            [.. settings.MatchBy?.Path.ReadAll(user).Distinct(StringComparer.OrdinalIgnoreCase) ?? []]
        );
}

/// <summary>What one subject's account should be. It decides and sends nothing, so a sync's preview and a delivery cannot disagree.</summary>
internal sealed class Wish(Parcel parcel, ScimSettings settings)
{
    private readonly State _state = parcel.Change.State;

    public string Subject => parcel.Change.Subject;

    public bool Active => _state.Active;

    public string ExternalId => (settings.ExternalIdAttribute is { } attribute ? ValueOf(attribute) : null) ?? Subject;

    public string? MatchValue => settings.MatchBy is { } match ? ValueOf(match.Attribute) : null;

    /// <summary>Whether the account that was linked before has not been given to someone else since.</summary>
    public bool StillOwns(Account account)
    {
        var owns =
            account.ExternalId is null
            || parcel.Changes.Any(change =>
                account.ExternalId == change.Subject
                || (
                    settings.ExternalIdAttribute is { } attribute
                    && account.ExternalId == change.State.Attributes[attribute]
                )
            );

        // Disabling it could lock someone else out, and passing it over could leave a leaver in.
        return !owns && account.Active && !Active
            ? throw NeedsPerson(
                $"the linked account is active, but its externalId has been changed to {Text.Quote(account.ExternalId)}; disable it by hand, or set it back"
            )
            : owns;
    }

    public Account? Own(IEnumerable<Account> withExternalId) =>
        withExternalId.Where(account => account.ExternalId == ExternalId).ToList() switch
        {
            [] => null,
            [var only] => only,
            var several => throw NeedsPerson(
                $"{several.Count} accounts have the externalId {Text.Quote(ExternalId)}; remove it from all but one"
            ),
        };

    /// <summary>The one account that has the subject's match-by value and is nobody's yet.</summary>
    public Account? Match(IEnumerable<Account> candidates) =>
        candidates
            .Where(account => account.MatchValues.Contains(MatchValue, StringComparer.OrdinalIgnoreCase))
            .ToList() switch
        {
            [] => null,
            [{ ExternalId: null } only] => only,
            [{ ExternalId: { } other }] => Taken(other),
            var several => throw NeedsPerson(
                $"{several.Count} accounts have the {settings.MatchBy?.Attribute} {Text.Quote(MatchValue)}; give the right one the externalId {Text.Quote(ExternalId)}"
            ),
        };

    /// <summary>The matching account is another's. A leaver then simply has none.</summary>
    public Account? Taken(string owner) =>
        Active
            ? throw NeedsPerson(
                $"the account with the {settings.MatchBy?.Attribute} {Text.Quote(MatchValue)} belongs to {Text.Quote(owner)}; change that value, or the account's externalId"
            )
            : null;

    /// <summary>What to write besides <c>active</c>. Null removes a value, and only one that the subject once had.</summary>
    public List<(ScimPath Path, string? Value)> Differences(Account? account)
    {
        if (!Active)
        {
            return [];
        }

        var differences = settings
            .Placements.Select(
                (placement, column) =>
                    (
                        placement.Path,
                        Value: ValueOf(placement.Attribute),
                        Found: account?.Values[column],
                        WasOurs: parcel.EverHad(placement.Attribute)
                    )
            )
            .Where(place =>
                place.Path == ScimPath.UserName
                    ? place.Value is not null && !place.Value.Equals(place.Found, StringComparison.OrdinalIgnoreCase)
                    : place.Value != place.Found && place.WasOurs
            )
            .Select(place => (place.Path, place.Value));
        return account?.ExternalId == ExternalId
            ? [.. differences]
            : [(ScimPath.ExternalId, ExternalId), .. differences];
    }

    private static TargetException NeedsPerson(string message) => new(message) { NeedsPerson = true };

    private string? ValueOf(string attribute) => _state.Attributes[attribute] is { Length: > 0 } value ? value : null;
}
