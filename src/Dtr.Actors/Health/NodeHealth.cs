using System.Globalization;
using Dtr.Core.Accounts;
using Dtr.Core.Imports;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Health;

/// <summary>
/// Whether this node can do its work, and if not, why. The monitor and the journal write it, and all read it.
/// </summary>
internal sealed class NodeHealth(TimeProvider clock)
{
    private static readonly TimeSpan MostSkew = TimeSpan.FromSeconds(30);

    private volatile string? _databaseTrouble;
    private volatile ClockReading? _databaseClock;

    /// <summary>Asked on demand, since the cluster knows it best.</summary>
    public Func<string?> MembershipTrouble { get; set; } = () => "the node is starting";

    public string? DatabaseTrouble => _databaseTrouble;

    /// <summary>
    /// Compares the wall clock with the database's last reading plus the monotonic time since,
    /// so a jump is caught at once and not at the next reading.
    /// </summary>
    public string? ClockTrouble
    {
        get
        {
            if (clock.GetUtcNow() - DatabaseNow is not { } skew || skew.Duration() <= MostSkew)
            {
                return null;
            }

            var seconds = skew.Duration().TotalSeconds.ToString("N0", CultureInfo.InvariantCulture);
            var direction = skew > TimeSpan.Zero ? "ahead of" : "behind";
            return $"this node's clock is {seconds} s {direction} the database's; mend the one that is wrong";
        }
    }

    /// <summary>For work that is done on behalf of all nodes, which one wrong clock must not hold up.</summary>
    public DateTimeOffset TrustedNow => ClockTrouble is not null && DatabaseNow is { } now ? now : clock.GetUtcNow();

    public string? NotReady => DatabaseTrouble ?? ClockTrouble ?? MembershipTrouble();

    /// <summary>Journal rows that the projector has yet to see.</summary>
    public long Backlog { get; set; }

    /// <summary>Subjects with an action that should have fired by now.</summary>
    public long Overdue { get; set; }

    public IReadOnlyList<SourceImport> Imports { get; set; } = [];

    public IReadOnlyList<TargetStatus> Targets { get; set; } = [];

    private DateTimeOffset? DatabaseNow =>
        _databaseClock is { } reading ? reading.Time + clock.GetElapsedTime(reading.Timestamp) : null;

    public void DatabaseAnswered() => _databaseTrouble = null;

    public void DatabaseFailed(Exception fault) =>
        _databaseTrouble = $"the database is unavailable ({Database.CauseOf(fault)})";

    public void DatabaseClockRead(DateTimeOffset time) => _databaseClock = new ClockReading(time, clock.GetTimestamp());

    private sealed record ClockReading(DateTimeOffset Time, long Timestamp);
}
