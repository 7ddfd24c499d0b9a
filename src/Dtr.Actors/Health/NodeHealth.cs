using System.Collections.Concurrent;
using System.Globalization;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Sources;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;

namespace Dtr.Actors.Health;

/// <summary>
/// All that is known of how this node and its cluster are. The monitors, the journal and the workers write it, and
/// <see cref="Diagnosis"/> says what it means.
/// </summary>
internal sealed class NodeHealth(TimeProvider clock)
{
    private static readonly TimeSpan MostSkew = TimeSpan.FromSeconds(30);

    // A fault in answering requests counts as over when it has not come back for this long.
    private static readonly TimeSpan RequestFaultMemory = TimeSpan.FromMinutes(1);

    private volatile string? _databaseTrouble;
    private volatile ClockReading? _databaseClock;
    private volatile RequestFault? _requestFault;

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

    /// <summary>Why nothing can be stored through this node.</summary>
    public string? StorageTrouble => DatabaseTrouble ?? Journal.Trouble;

    /// <summary>Why this node's subjects neither fire nor take records.</summary>
    public string? Unfit => StorageTrouble ?? ClockTrouble;

    public string? RefusesRecords => Unfit ?? MembershipTrouble();

    /// <summary>
    /// An expired certificate keeps new callers out, so the node is not ready. It still serves those who get through.
    /// </summary>
    public string? NotReady => RefusesRecords ?? ExpiredCertificate;

    /// <summary>For work that is done on behalf of all nodes, which one wrong clock must not hold up.</summary>
    public DateTimeOffset TrustedNow => ClockTrouble is not null && DatabaseNow is { } now ? now : clock.GetUtcNow();

    public JournalHealth Journal { get; } = new(clock);

    public CommitMemory Commits { get; } = new();

    public WorkerActivity Workers { get; } = new(clock);

    /// <summary>Subjects whose actor met a damaged row, until the database monitor has listed it.</summary>
    public ConcurrentDictionary<string, bool> UnlistedDamage { get; } = new();

    public DatabaseFigures Figures { get; set; } = new();

    /// <summary>Why <see cref="Figures"/> are out of date, though the database answers.</summary>
    public string? FiguresTrouble { get; set; }

    public ClusterView Cluster { get; set; } = ClusterView.None;

    /// <summary>A database session that DTR has lately had to wait for.</summary>
    public Backend? Blocker { get; set; }

    public IReadOnlyList<CertificateExpiry> Certificates { get; private set; } = [];

    public IReadOnlyList<SourceImport> Imports { get; set; } = [];

    /// <summary>Each source's newest run, unless it has been settled.</summary>
    public IReadOnlyList<ImportRun> OpenRuns { get; set; } = [];

    /// <summary>Those in this node's settings.</summary>
    public IReadOnlyList<ConfiguredSource> Sources { get; init; } = [];

    public IReadOnlyList<SourceWatch> Watches { get; set; } = [];

    public IReadOnlyList<TargetStatus> Targets { get; set; } = [];

    /// <summary>Why requests have lately failed, other than by an outage.</summary>
    public string? RequestTrouble =>
        _requestFault is { } fault && clock.GetElapsedTime(fault.Timestamp) < RequestFaultMemory ? fault.Cause : null;

    private string? ExpiredCertificate
    {
        get
        {
            var expired = Certificates.FirstOrDefault(certificate => certificate.ExpiresAt <= TrustedNow);
            return expired is null ? null : $"{expired.Name} expired at {Instants.Readable(expired.ExpiresAt)}";
        }
    }

    private DateTimeOffset? DatabaseNow =>
        _databaseClock is { } reading ? reading.Time + clock.GetElapsedTime(reading.Timestamp) : null;

    public void DatabaseAnswered() => _databaseTrouble = null;

    public void DatabaseFailed(Exception fault) =>
        _databaseTrouble = $"the database is unavailable ({DatabaseFaults.CauseOf(fault)})";

    public void DatabaseClockRead(DateTimeOffset time) => _databaseClock = new ClockReading(time, clock.GetTimestamp());

    public void RequestFailed(string cause) => _requestFault = new RequestFault(cause, clock.GetTimestamp());

    public void Watch(CertificateExpiry certificate) => Certificates = [.. Certificates, certificate];

    private sealed record ClockReading(DateTimeOffset Time, long Timestamp);

    private sealed record RequestFault(string Cause, long Timestamp);
}
