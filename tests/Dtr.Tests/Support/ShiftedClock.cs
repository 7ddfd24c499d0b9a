namespace Dtr.Tests.Support;

/// <summary>
/// The wall clock, which a test can set forward or back. Monotonic time goes on as it is, as on a real machine.
/// </summary>
internal sealed class ShiftedClock : TimeProvider
{
    public TimeSpan Shift { get; set; }

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Shift;
}
