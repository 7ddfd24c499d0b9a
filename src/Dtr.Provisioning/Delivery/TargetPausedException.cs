namespace Dtr.Provisioning.Delivery;

/// <summary>
/// The trouble is the whole target's, so nothing is sent to it for a while. The reason may be logged.
/// </summary>
internal sealed class TargetPausedException(string reason, Pause pause) : Exception(reason)
{
    public Pause Pause => pause;
}
