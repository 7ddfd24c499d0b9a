using System.Text.Json.Serialization;
using Dtr.Core.Accounts;

namespace Dtr.Cli.Accounts;

/// <summary>An account as the commands print it. The fields that scripts rely on are there even when null.</summary>
internal sealed record AccountRow(
    string Subject,
    string Target,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Account,
    AccountState Wanted,
    AccountStanding Standing,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] DateTimeOffset? CheckedAt,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Cause,
    AccountState? LastSeen,
    DateTimeOffset? WaitingSince
)
{
    public static AccountRow Of(AccountLine line) =>
        new(
            line.Subject,
            line.Target,
            line.Account,
            line.Wanted,
            line.Standing,
            line.CheckedAt,
            line.Cause,
            line.LastSeen,
            line.WaitingSince
        );
}
