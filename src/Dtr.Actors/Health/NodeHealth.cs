using System.Globalization;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Health;

/// <summary>Whether this node can do its work, and if not, why. Written by the monitor and the journal, and read by all.</summary>
internal sealed class NodeHealth(TimeProvider clock)
{
    private static readonly TimeSpan MostSkew = TimeSpan.FromSeconds(30);
    private volatile string? _databaseTrouble;
    private volatile ClockReading? _reference;

    /// <summary>Asked on demand, since the cluster knows it best.</summary>
    public Func<string?> MembershipTrouble { get; set; } = () => "the node is starting";

    public string? DatabaseTrouble => _databaseTrouble;

    /// <summary>
    /// Compares the wall clock with the database's last reading plus the monotonic time since,
    /// so a jump is caught at once and not at the next reading.
    /// </summary>
    public string? ClockTrouble =>
        clock.GetUtcNow() - DatabaseNow is { } skew && skew.Duration() > MostSkew
            ? string.Create(
                CultureInfo.InvariantCulture,
                $"this node's clock is {skew.Duration().TotalSeconds:N0} s {(skew > TimeSpan.Zero ? "ahead of" : "behind")} the database's; mend the one that is wrong"
            )
            : null;

    /// <summary>For work that is done on behalf of all nodes, which one wrong clock must not hold up.</summary>
    public DateTimeOffset TrustedNow => ClockTrouble is not null && DatabaseNow is { } now ? now : clock.GetUtcNow();

    public string? NotReady => DatabaseTrouble ?? ClockTrouble ?? MembershipTrouble();

    /// <summary>Journal rows that the projector has yet to see.</summary>
    public long Backlog { get; set; }

    /// <summary>Subjects with an action that should have fired by now.</summary>
    public long Overdue { get; set; }

    public IReadOnlyList<Wire.Source> Sources { get; set; } = [];

    public IReadOnlyList<Wire.TargetStatus> Targets { get; set; } = [];

    private DateTimeOffset? DatabaseNow =>
        _reference is { } reading ? reading.Time + clock.GetElapsedTime(reading.Timestamp) : null;

    public void DatabaseAnswered() => _databaseTrouble = null;

    public void DatabaseFailed(Exception fault) =>
        _databaseTrouble =
            $"the database is unavailable ({fault.GetBaseException().Message.ReplaceLineEndings(" ").TrimEnd('.')})";

    public void DatabaseClockRead(DateTimeOffset time) => _reference = new(time, clock.GetTimestamp());

    private sealed record ClockReading(DateTimeOffset Time, long Timestamp);
}
