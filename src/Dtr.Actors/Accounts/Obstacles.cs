using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;

namespace Dtr.Actors.Accounts;

/// <summary>What may stand between one subject's change and one target.</summary>
/// <param name="Outbox">Null if the subject has no row there.</param>
internal sealed record Obstacles(TargetSettings Target, TargetRow Row, OutboxRow? Outbox)
{
    /// <summary>The subject's own failure, or else what holds up the whole target. Null if it only waits its turn.</summary>
    public string? Describe()
    {
        if (Outbox is { IsWithheld: true })
        {
            return Row.IsBraked(Target.HasBrake)
                ? "the brake is on"
                : $"the target waits for dtr targets sync {Target.Name}";
        }

        return Outbox?.Failure is { Length: > 0 } failure ? failure : Row.PauseReason;
    }
}
