using Dtr.Core.Formats;

namespace Dtr.Core.Accounts;

/// <summary>What the commands and the console both say about accounts.</summary>
internal static class AccountWords
{
    /// <summary>The subject has no access, and the account was enabled when it was last seen.</summary>
    public static bool IsStillEnabled(this AccountLine line) =>
        line is { Wanted: not AccountState.Enabled, LastSeen: AccountState.Enabled };

    public static string Describe(this AccountStanding standing) =>
        standing switch
        {
            AccountStanding.None => "no account",
            AccountStanding.NeedsPerson => "needs a person",
            _ => standing.Word(),
        };

    public static string Describe(this AccountState state) => state == AccountState.None ? "no account" : state.Word();

    /// <summary>That it waits or needs a person and why, or how it has drifted. Null if it is as it should be.</summary>
    public static string? DescribeObstacle(this AccountLine line)
    {
        if (line.Standing is not (AccountStanding.Waiting or AccountStanding.NeedsPerson))
        {
            return line.Cause;
        }

        return line.Cause is null ? line.Standing.Describe() : $"{line.Standing.Describe()}: {line.Cause}";
    }

    /// <summary>Null if there are none.</summary>
    public static string? DescribeStillEnabled(this TargetStatus target) =>
        target.StillEnabled == 0
            ? null
            : $"It has {Text.Count(target.StillEnabled, "account")} still enabled for people with no access. {WayOut(target)}";

    /// <summary>The drift beside what <see cref="DescribeStillEnabled"/> tells of. Null if there is none.</summary>
    public static string? DescribeDrift(this TargetStatus target)
    {
        var others = target.Drifted - target.StillEnabled;
        return others <= 0 ? null : $"It has {Text.Count(others, "account")} that drifted. {WayOut(target)}";
    }

    private static string WayOut(TargetStatus target) =>
        $"See dtr accounts --target {target.Name} --problems, and repair with dtr targets sync {target.Name}.";
}
