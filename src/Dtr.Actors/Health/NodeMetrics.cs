using System.Diagnostics.Metrics;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Health;

internal sealed class NodeMetrics : IDisposable
{
    public const string MeterName = "Dtr";
    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60],
    };

    private readonly Counter<long> _records;
    private readonly Histogram<double> _acknowledgement;
    private readonly Histogram<double> _lateness;
    private long _awake;

    public NodeMetrics(NodeHealth health)
    {
        _records = Meter.CreateCounter<long>("dtr.records", description: "Records that reached this node, by outcome");
        _acknowledgement = Meter.CreateHistogram(
            "dtr.acknowledgement",
            "s",
            "From a submission's arrival to its acknowledgement",
            advice: Seconds
        );
        _lateness = Meter.CreateHistogram(
            "dtr.timer.lateness",
            "s",
            "From an action's due time to its committed change",
            advice: Seconds
        );
        Meter.CreateObservableGauge(
            "dtr.awake_subjects",
            () => AwakeSubjects,
            description: "Subject actors in this node's memory"
        );
        Meter.CreateObservableGauge(
            "dtr.overdue_subjects",
            () => health.Overdue,
            description: "Subjects with an action that is more than 2 s late"
        );
        Meter.CreateObservableGauge(
            "dtr.projector.backlog",
            () => health.Backlog,
            description: "Journal rows that are not yet in the derived tables"
        );
        Meter.CreateObservableGauge(
            "dtr.source.last_import_timestamp",
            () =>
                health.Sources.Select(source => new Measurement<long>(
                    source.HasImportedAt ? Instants.FromTicks(source.ImportedAt).ToUnixTimeSeconds() : 0,
                    new KeyValuePair<string, object?>("source", source.Name)
                )),
            "s",
            "When each source's last import finished, in Unix time"
        );
        Meter.CreateObservableGauge(
            "dtr.ready",
            () => health.NotReady is null ? 1 : 0,
            description: "1 if this node can take records"
        );
        TargetGauge("backlog", target => target.Backlog, "Changes that the target has yet to confirm");
        TargetGauge(
            "oldest_waiting_seconds",
            target =>
                target.HasOldestWaiting
                    ? (long)(health.TrustedNow - Instants.FromTicks(target.OldestWaiting)).TotalSeconds
                    : 0,
            "The age of the oldest of them"
        );
        TargetGauge("failing", target => target.Failing, "Subjects whose last attempt failed");
        TargetGauge(
            "needs_person",
            target => target.NeedsPerson,
            "Those of them that are unlikely to mend by themselves"
        );
        TargetGauge("paused", target => target.HasPaused ? 1 : 0, "1 if nothing is being sent to the target");
        TargetGauge(
            "catching_up",
            target => target.HasCatchUp ? 1 : 0,
            "1 until a new target's catch-up has passed the guard"
        );

        void TargetGauge(string name, Func<Wire.TargetStatus, long> value, string description) =>
            Meter.CreateObservableGauge(
                $"dtr.target.{name}",
                () =>
                    health.Targets.Select(target => new Measurement<long>(
                        value(target),
                        new KeyValuePair<string, object?>("target", target.Name)
                    )),
                description: description
            );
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
            _records.Add(count, new KeyValuePair<string, object?>("outcome", outcome.Word()));
        }
    }

    public void Dispose() => Meter.Dispose();
}
