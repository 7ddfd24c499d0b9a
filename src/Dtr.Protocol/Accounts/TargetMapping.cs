using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Serialization;
using Dtr.Protocol.Subjects;

namespace Dtr.Protocol.Accounts;

/// <summary>Targets' figures and the evidence of deliveries, to and from Protobuf.</summary>
internal static class TargetMapping
{
    public static Wire.TargetStatus ToWire(this TargetStatus target)
    {
        var wire = new Wire.TargetStatus
        {
            Name = target.Name,
            Type = target.Type,
            Backlog = target.Backlog,
            Failing = target.Failing,
            NeedsPerson = target.NeedsPerson,
            Drifted = target.Drifted,
            StillEnabled = target.StillEnabled,
            CatchUpStopped = target.CatchUpStopped,
            Failures = { target.Failures.Select(ToWire) },
        };
        if (target.OldestWaiting is { } oldest)
        {
            wire.OldestWaiting = oldest.UtcTicks;
        }

        if (target.Paused is { } paused)
        {
            wire.Paused = paused;
        }

        if (target.CatchUp is { } catchUp)
        {
            wire.CatchUp = catchUp;
        }

        if (target.Braked is { } braked)
        {
            wire.Braked = braked;
        }

        if (target.Orphaned is { } orphaned)
        {
            wire.Orphaned = orphaned;
        }

        if (target.Comparison is { } comparison)
        {
            wire.Comparison = comparison;
        }

        return wire;
    }

    public static TargetStatus ToModel(this Wire.TargetStatus wire) =>
        new(
            wire.Name,
            wire.Type,
            wire.Backlog,
            WireValues.OptionalTime(wire.HasOldestWaiting, wire.OldestWaiting),
            wire.Failing,
            wire.NeedsPerson,
            wire.HasPaused ? wire.Paused : null,
            wire.HasCatchUp ? wire.CatchUp : null,
            [.. wire.Failures.Select(ToModel)]
        )
        {
            CatchUpStopped = wire.CatchUpStopped,
            Braked = wire.HasBraked ? wire.Braked : null,
            Orphaned = wire.HasOrphaned ? wire.Orphaned : null,
            Comparison = wire.HasComparison ? wire.Comparison : null,
            Drifted = wire.Drifted,
            StillEnabled = wire.StillEnabled,
        };

    public static Wire.DeliveriesPage ToWire(this Page<DeliveredChange> page) =>
        new() { Changes = { page.Items.Select(ToWire) }, More = page.Next is not null };

    public static Page<DeliveredChange> ToModel(this Wire.DeliveriesPage wire) =>
        new([.. wire.Changes.Select(ToModel)], wire.More ? wire.Changes[^1].Change.Cursor : null);

    private static Wire.TargetFailure ToWire(TargetFailure failure) =>
        new()
        {
            Subject = failure.Subject,
            Cause = failure.Cause,
            Attempts = failure.Attempts,
            RetryAt = failure.RetryAt?.UtcTicks ?? 0,
            NeedsPerson = failure.NeedsPerson,
        };

    private static TargetFailure ToModel(Wire.TargetFailure wire) =>
        new(
            wire.Subject,
            wire.Cause,
            wire.Attempts,
            WireValues.OptionalTime(wire.RetryAt != 0, wire.RetryAt),
            wire.NeedsPerson
        );

    private static Wire.DeliveredChange ToWire(DeliveredChange delivered) =>
        new() { Change = delivered.Change.ToWire(), Deliveries = { delivered.Deliveries.Select(ToWire) } };

    private static DeliveredChange ToModel(Wire.DeliveredChange wire) =>
        new(wire.Change.ToModel(), [.. wire.Deliveries.Select(ToModel)]);

    private static Wire.Delivery ToWire(Delivery delivery)
    {
        var wire = new Wire.Delivery { Target = delivery.Target, Outcome = delivery.Outcome.Word() };
        if (delivery.At is { } at)
        {
            wire.At = at.UtcTicks;
        }

        if (delivery.Failure is { } failure)
        {
            wire.Failure = failure;
        }

        if (delivery.Action is { } action)
        {
            wire.Action = action.Word();
        }

        if (delivery.Account is { } account)
        {
            wire.Account = account;
        }

        if (delivery.By is { } by)
        {
            wire.By = by;
        }

        return wire;
    }

    private static Delivery ToModel(Wire.Delivery wire) =>
        new(
            wire.Target,
            WireValues.Word<DeliveryOutcome>(wire.Outcome),
            WireValues.OptionalTime(wire.HasAt, wire.At),
            wire.HasFailure ? wire.Failure : null
        )
        {
            Action = Words.Parse<AccountAction>(wire.Action),
            Account = wire.HasAccount ? wire.Account : null,
            By = wire.HasBy ? wire.By : null,
        };
}
