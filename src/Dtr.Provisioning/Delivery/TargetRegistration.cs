using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Delivery;

/// <summary>Brings the targets' rows in line with the settings of a node that starts, inside the caller's transaction.</summary>
internal sealed class TargetRegistration(Session session, IReadOnlyList<TargetSettings> targets, DateTimeOffset now)
{
    public async Task RegisterAsync(TargetSettings target)
    {
        var sameServer = await TargetTable.NamesOfServerAsync(session, target.Fingerprint);
        await TargetTable.RegisterAsync(session, target.Name, target.Fingerprint, target.Connector.FirstCatchUp, now);
        if (!sameServer.Contains(target.Name))
        {
            await InheritAsync(target, sameServer);
        }

        if (!target.HasBrake)
        {
            await ReleaseBrakeAsync(target);
        }
    }

    // The catch-up under a new name starts before an operator can move the old one. It must know whose account is whose,
    // and which accounts an administrator has disabled.
    private async Task InheritAsync(TargetSettings target, List<string> sameServer)
    {
        foreach (var removed in sameServer.Except(targets.Select(other => other.Name)))
        {
            await RemovedTargets.CopyAccountsAsync(session, removed, target.Name);
        }
    }

    private async Task ReleaseBrakeAsync(TargetSettings target)
    {
        var row = await TargetTable.GetAsync(session, target.Name);
        if (row.BrakedAt is not null)
        {
            await TargetTable.SetBrakeAsync(session, target.Name, brakedAt: null);
            await OutboxTable.ReleaseWithheldAsync(session, target.Name);
        }
    }
}
