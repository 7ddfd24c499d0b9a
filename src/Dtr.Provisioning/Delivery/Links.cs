using Dtr.Core.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Delivery;

/// <summary>Changes links inside the caller's transaction, and has everyone whom that concerns looked at again.</summary>
internal sealed class Links(Session session, TargetSettings target, DateTimeOffset now)
{
    /// <summary>False, and nothing is changed, if the subject's link is no longer the expected one.</summary>
    public async Task<bool> TryReplaceAsync(string subject, AccountLink? expected, AccountLink? link)
    {
        var stored = await AccountTable.OfAsync(session, target.Name, [subject]);
        if (stored.GetValueOrDefault(subject) != expected)
        {
            return false;
        }

        await SetAsync(subject, link);
        return true;
    }

    /// <param name="link">Null if the subject has no account.</param>
    public async Task SetAsync(string subject, AccountLink? link)
    {
        var owner = link is null ? null : await AccountTable.OwnerAsync(session, target.Name, link.Account);
        await AccountTable.SetAsync(session, target.Name, subject, link);
        if (owner == subject)
        {
            return;
        }

        var concerned = await StandingTable.ReportsOfAsync(session, target.Name, subject);
        if (owner is not null)
        {
            concerned.Add(owner);
        }

        await new Outbox(session, target, now).LookAgainAsync(concerned);
    }
}
