namespace Dtr.Tests.Health;

/// <summary>Wall and monotonic time that move only when a test says so.</summary>
internal sealed class ManualClock : TimeProvider
{
    private TimeSpan _elapsed;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => _elapsed.Ticks;

    public override DateTimeOffset GetUtcNow() => Day(0) + _elapsed;

    public void Pass(double seconds) => _elapsed += TimeSpan.FromSeconds(seconds);
}
