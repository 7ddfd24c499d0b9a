using Dtr.Actors.Requests;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;

namespace Dtr.Actors.Accounts;

/// <summary>How far one target has come with one subject, and what stands in the way.</summary>
/// <param name="Outbox">Null if the subject has no row there.</param>
internal sealed record TargetProgress(TargetSettings Target, TargetRow Row, OutboxRow? Outbox)
{
    public string Name => Target.Name;

    public bool IsBehindOn(Change change)
    {
        var isUnread = Arguments.FeedCursor(change.Cursor) > Row.Cursor;
        var isInOutbox = change.Version > Outbox?.Delivered;
        return isUnread || isInOutbox;
    }

    /// <summary>The subject's own failure, or else what holds up the whole target. Null if it only waits its turn.</summary>
    public string? DescribeObstacle()
    {
        if (Outbox is { IsWithheld: true })
        {
            return Row.IsBraked(Target.HasBrake) ? "the brake is on" : $"the target waits for dtr targets sync {Name}";
        }

        return Outbox?.Failure is { Length: > 0 } failure ? failure : Row.PauseReason;
    }
}
