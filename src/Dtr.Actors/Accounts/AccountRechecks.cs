using Dtr.Actors.Hosting;
using Dtr.Provisioning.Delivery;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Accounts;

/// <summary>Has a subject's accounts looked at again, though the subject has not changed.</summary>
internal sealed class AccountRechecks(Database database, NodeContext node)
{
    public async Task AskAsync(string subject, CancellationToken cancellation)
    {
        foreach (var target in node.Settings.Targets.Where(target => target.Connector.HasAccounts))
        {
            await database.WriteAsync(
                WriteLock.Delivery,
                session => new Outbox(session, target, node.Clock.GetUtcNow()).LookAgainAsync([subject]),
                cancellation
            );
        }
    }
}
