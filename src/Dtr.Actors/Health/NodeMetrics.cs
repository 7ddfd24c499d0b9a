using System.Diagnostics.Metrics;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Operations;
using Dtr.Core.Subjects;

namespace Dtr.Actors.Health;

/// <summary>The node's instruments. Their names are released, and docs/health.md lists them.</summary>
internal sealed class NodeMetrics : IDisposable
{
    public const string MeterName = "Dtr";

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60],
    };

    private readonly NodeHealth _health;
    private readonly Counter<long> _records;
    private readonly Histogram<double> _acknowledgement;
    private readonly Histogram<double> _lateness;
    private long _awake;

    public NodeMetrics(NodeHealth health)
    {
        _health = health;
        _records = Meter.CreateCounter<long>("dtr.records", description: "Records that reached this node, by outcome");
        _acknowledgement = Duration("dtr.acknowledgement", "From a submission's arrival to its acknowledgement");
        _lateness = Duration("dtr.timer.lateness", "From an action's due time to its committed change");
        AddNodeGauges();
        AddHealthGauges();
        AddSourceGauges();
        AddTargetGauges();
    }

    public Meter Meter { get; } = new(MeterName);

    public long AwakeSubjects => Interlocked.Read(ref _awake);

    public void SubjectWoke() => Interlocked.Increment(ref _awake);

    public void SubjectSlept() => Interlocked.Decrement(ref _awake);

    public void Committed(Entry entry, DateTimeOffset now)
    {
        if (entry.Change?.DueAt is { } dueAt)
        {
            _lateness.Record((now - dueAt).TotalSeconds);
        }
    }

    public void Acknowledged(RecordResult[] results, TimeSpan after)
    {
        _acknowledgement.Record(after.TotalSeconds);
        foreach (var (outcome, count) in results.CountBy(result => result.Outcome))
        {
            _records.Add(count, Label("outcome", outcome.Word()));
        }
    }

    public void Dispose() => Meter.Dispose();

    private static KeyValuePair<string, object?> Label(string name, string value) => new(name, value);

    private static Measurement<long> LastImportTime(SourceImport import) =>
        new(import.ImportedAt?.ToUnixTimeSeconds() ?? 0, Label("source", import.Source));

    private static Measurement<long> SinceRound(WorkerStatus worker) =>
        new((long)worker.SinceRound.TotalSeconds, Label("worker", worker.Name));

    private static Measurement<long> ExpiryTime(CertificateExpiry certificate) =>
        new(certificate.ExpiresAt.ToUnixTimeSeconds(), Label("certificate", certificate.Use.Word()));

    private void AddNodeGauges()
    {
        Gauge("dtr.ready", () => _health.NotReady is null ? 1 : 0, "1 if this node can take records");
        Gauge("dtr.awake_subjects", () => AwakeSubjects, "Subject actors in this node's memory");
        Gauge(
            "dtr.overdue_subjects",
            () => _health.Figures.Overdue,
            "Subjects with an action that is more than 2 s late"
        );
        Gauge(
            "dtr.projector.backlog",
            () => _health.Figures.Backlog,
            "Journal rows that are not yet in the derived tables"
        );
    }

    private void AddHealthGauges()
    {
        Gauge(
            "dtr.projector.oldest_pending_seconds",
            () => (long)_health.Figures.OldestPendingAge.TotalSeconds,
            "How long the oldest journal row has waited for the projector"
        );
        Gauge("dtr.set_aside_subjects", () => _health.Figures.SetAsideIds.Count, "Subjects with a damaged journal row");
        Meter.CreateObservableGauge("dtr.problems", CountProblems, description: "What dtr status lists, by kind");
        Meter.CreateObservableGauge(
            "dtr.worker.last_round_seconds",
            () => _health.Cluster.Workers.Select(SinceRound),
            description: "How long ago each of the cluster's workers finished a round"
        );
        Meter.CreateObservableGauge(
            "dtr.certificate.expiry_timestamp",
            () => _health.Certificates.Select(ExpiryTime),
            unit: "s",
            "When each of this node's certificates expires, in Unix time"
        );
    }

    // Every kind is always there, so that an alert can be written before its problem has ever occurred.
    private IEnumerable<Measurement<long>> CountProblems()
    {
        var problems = Diagnosis.Of(_health).ToLookup(problem => problem.Kind);
        var kinds = Enum.GetValues<ProblemKind>().Where(kind => kind != ProblemKind.Unknown);
        return kinds.Select(kind => new Measurement<long>(problems[kind].Count(), Label("kind", kind.Word())));
    }

    private IEnumerable<string> KnownSources() =>
        _health
            .Sources.Select(source => source.Source)
            .Union(_health.Imports.Select(import => import.Source))
            .Union(_health.OpenRuns.Select(run => run.Source));

    private Measurement<long> NeedsAttention(string source) =>
        new(Diagnosis.OfSource(_health, source).Any() ? 1 : 0, Label("source", source));

    private void AddSourceGauges()
    {
        Meter.CreateObservableGauge(
            "dtr.source.needs_attention",
            () => KnownSources().Select(NeedsAttention),
            description: "1 if the source is failing or quiet, or its newest run needs attention"
        );
        Meter.CreateObservableGauge(
            "dtr.source.last_import_timestamp",
            () => _health.Imports.Select(LastImportTime),
            unit: "s",
            "When each source's last import finished, in Unix time"
        );
    }

    private void AddTargetGauges()
    {
        TargetGauge("backlog", target => target.Backlog, "Changes that the target has yet to confirm");
        TargetGauge("oldest_waiting_seconds", SecondsWaiting, "The age of the oldest of them");
        TargetGauge("failing", target => target.Failing, "Subjects whose last attempt failed");
        TargetGauge(
            "needs_person",
            target => target.NeedsPerson,
            "Those of them that are unlikely to mend by themselves"
        );
        TargetGauge("paused", target => target.Paused is null ? 0 : 1, "1 if nothing is being sent to the target");
        TargetGauge(
            "catching_up",
            target => target.CatchUp is null ? 0 : 1,
            "1 until a new target's catch-up has passed the guard"
        );
        TargetGauge("braked", target => target.Braked is null ? 0 : 1, "1 while the brake holds deactivations back");
        TargetGauge(
            "orphaned",
            target => target.Orphaned is null ? 0 : 1,
            "1 if the settings no longer name the target"
        );
        TargetGauge("drifted", target => target.Drifted, "Accounts that a comparison found to differ, and left so");
        TargetGauge(
            "still_enabled",
            target => target.StillEnabled,
            "Those of them that are enabled for someone with no access"
        );
    }

    private long SecondsWaiting(TargetStatus target) =>
        target.OldestWaiting is { } oldest ? (long)(_health.TrustedNow - oldest).TotalSeconds : 0;

    private Histogram<double> Duration(string name, string description) =>
        Meter.CreateHistogram(name, unit: "s", description, advice: Seconds);

    private void Gauge(string name, Func<long> value, string description) =>
        Meter.CreateObservableGauge(name, value, description: description);

    private void TargetGauge(string name, Func<TargetStatus, long> value, string description)
    {
        Meter.CreateObservableGauge(
            $"dtr.target.{name}",
            () => _health.Targets.Select(Measure),
            description: description
        );

        Measurement<long> Measure(TargetStatus target) => new(value(target), Label("target", target.Name));
    }
}
