using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Cli.Accounts;

/// <summary>One subject's accounts, as they are shown beside its state.</summary>
internal static class AccountView
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>The state is known by now, so a failure here is only a warning: a hold that was placed has not failed.</summary>
    public static async Task<List<AccountLine>> ReadAsync(DtrClient client, string subject)
    {
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            return await client.GetKnownAccountsAsync(subject, patience.Token);
        }
        catch (Exception fault) when (fault is DtrException or NodeUnavailableException or OperationCanceledException)
        {
            Terminal.Warn("The node did not say what the accounts are. Ask again with dtr accounts.");
            return [];
        }
    }

    public static Tone ToneOf(AccountLine line) =>
        line switch
        {
            _ when line.IsStillEnabled() => Tone.Bad,
            { Standing: AccountStanding.NeedsPerson } => Tone.Bad,
            { Standing: AccountStanding.Waiting } or { Cause: not null } => Tone.Caution,
            _ => Tone.Plain,
        };

    public static string Describe(AccountLine line) =>
        line.DescribeObstacle() is { } obstacle ? $"{Sighting(line)}; {obstacle}" : Sighting(line);

    private static string Sighting(AccountLine line)
    {
        if (line is not { LastSeen: { } seen, CheckedAt: { } checkedAt })
        {
            var wish = line.Wanted == AccountState.Enabled ? "should be enabled" : "should have no access";
            return $"{wish}, but not yet seen in {line.Target}";
        }

        if (line.IsStillEnabled())
        {
            var since = Instants.Readable(line.WaitingSince ?? checkedAt);
            return $"no access, but still enabled in {line.Target} since {since}";
        }

        var sighting = $"{seen.Describe()} in {line.Target} as of {Instants.Readable(checkedAt)}";
        var lacksAccess = line.Wanted == AccountState.Enabled && seen != AccountState.Enabled;
        return lacksAccess ? $"has access, but {sighting}" : sighting;
    }
}
