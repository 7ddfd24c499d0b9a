namespace Dtr.Core;

/// <summary>
/// Stops a step that would change the access of so many people that it is more likely a mistake than the truth.
/// </summary>
internal sealed record MassChangeGuard(int Percent, int People)
{
    public bool Stops(long changed, long active, long? allowed) =>
        changed > People && changed * 100 > active * Percent && !(allowed >= changed);
}
