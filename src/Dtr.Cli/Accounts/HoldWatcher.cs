using System.Diagnostics;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;

namespace Dtr.Cli.Accounts;

/// <summary>A target that has not confirmed a hold.</summary>
/// <param name="IsFinal">Waiting longer will not help.</param>
internal sealed record Unconfirmed(string Target, string Cause, bool IsFinal);

/// <summary>Follows a hold that has been placed, until the targets have confirmed it.</summary>
internal sealed class HoldWatcher(DtrClient client, string subject)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>Returns the targets that have not confirmed, once there is no time or no reason left to wait.</summary>
    public async Task<List<Unconfirmed>> WaitAsync(TimeSpan timeout)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            var unconfirmed = await LookAsync();
            if (unconfirmed.TrueForAll(target => target.IsFinal) || waited.Elapsed >= timeout)
            {
                return unconfirmed;
            }

            await Task.Delay(PollInterval);
        }
    }

    private static bool IsClosed(AccountLine line) => line.Standing is AccountStanding.Disabled or AccountStanding.None;

    // A doubt from before the hold may not stand in its way, so it is final only once the target was asked again.
    private static Unconfirmed OfAccount(AccountLine line, Change hold) =>
        new(
            line.Target,
            AccountView.Describe(line),
            IsFinal: line.Standing == AccountStanding.NeedsPerson && line.CheckedAt >= hold.RecordedAt
        );

    private static Unconfirmed OfDelivery(Delivery waiting) =>
        new(waiting.Target, waiting.Failure ?? "it has not answered yet", IsFinal: false);

    private static Unconfirmed Lifted(Delivery delivery) =>
        new(delivery.Target, "the hold has been lifted since", IsFinal: true);

    // The newest change counts, since it may be delivered in the place of the hold's own.
    private async Task<List<Unconfirmed>> LookAsync()
    {
        if (await client.GetDeliveriesAsync(subject) is not [.., var newest])
        {
            return [];
        }

        if (newest.Change.State.Active)
        {
            return [.. newest.Deliveries.Select(Lifted).DistinctBy(target => target.Target)];
        }

        var accounts = await client.GetKnownAccountsAsync(subject);
        var open = accounts.Where(line => !IsClosed(line)).Select(line => OfAccount(line, newest.Change));
        var waiting = newest.Deliveries.Where(delivery => delivery.Outcome == DeliveryOutcome.Waiting);
        return [.. open.UnionBy(waiting.Select(OfDelivery), target => target.Target)];
    }
}
