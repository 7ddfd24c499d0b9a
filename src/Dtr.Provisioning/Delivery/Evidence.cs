using Dtr.Core.Accounts;
using Dtr.Storage.Accounts;

namespace Dtr.Provisioning.Delivery;

/// <summary>What an attempt adds to its subject's history.</summary>
internal static class Evidence
{
    public static IEnumerable<DeliveryRow> Of(AttemptResult result, OutboxRow row, string target)
    {
        var version = result.Attempt.Version;
        var deeds = result.Report?.Deeds ?? [];
        if (result is not AttemptResult.Delivered delivered)
        {
            return RowsOf(deeds, DeliveryOutcome.Partial);
        }

        if (version <= row.Delivered)
        {
            return RowsOf(deeds, DeliveryOutcome.Repaired);
        }

        var rows = new List<DeliveryRow>();
        for (var skipped = row.Delivered + 1; skipped < version; skipped++)
        {
            rows.Add(new DeliveryRow(row.Subject, target, skipped, delivered.At, DeliveryOutcome.Superseded));
        }

        var confirmed = new DeliveryRow(row.Subject, target, version, delivered.At, DeliveryOutcome.Confirmed);
        rows.AddRange(
            result.Report switch
            {
                null => [confirmed],
                { Deeds.Count: > 0 } => RowsOf(deeds, DeliveryOutcome.Confirmed),
                { Standing.Account: { } account } =>
                [
                    confirmed with
                    {
                        Action = AccountAction.AlreadySo,
                        Account = account,
                    },
                ],
                _ => [confirmed with { Outcome = DeliveryOutcome.NoAccount }],
            }
        );
        return rows;

        // The time is part of a row's key.
        IEnumerable<DeliveryRow> RowsOf(List<Deed> done, DeliveryOutcome outcome) =>
            done.Select(
                (deed, index) =>
                    new DeliveryRow(row.Subject, target, version, deed.At.AddTicks(index), outcome)
                    {
                        Action = deed.Action,
                        Account = deed.Account,
                    }
            );
    }
}
