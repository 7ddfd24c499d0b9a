using Dtr.Client.Remoting;
using Dtr.Core.Records;
using Dtr.Protocol.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Subjects;

/// <summary>One call's records: grouped by subject, packed into requests, and sent a few requests at a time.</summary>
internal sealed class BatchSubmitter(
    RequestSender sender,
    string by,
    IReadOnlyList<FactRecord> records,
    Action<int>? onProgress
)
{
    private const int BatchSubjects = 200;
    private const int BatchBytes = 512 * 1024;
    private const int BatchesInFlight = 5;

    private readonly RecordResult[] _results = new RecordResult[records.Count];

    public async Task<Receipt> RunAsync(CancellationToken cancellation)
    {
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = BatchesInFlight,
            CancellationToken = cancellation,
        };
        await Parallel.ForEachAsync(Runs(), options, SendAsync).ConfigureAwait(false);
        return new(_results);
    }

    /// <summary>Batches that must go one after another. A run has more than one only for the parts of a very large subject.</summary>
    private IEnumerable<List<Batch>> Runs()
    {
        var batch = new Batch();
        foreach (
            var subject in Enumerable
                .Range(0, records.Count)
                .Where(IsAcceptable)
                .GroupBy(index => records[index].Subject)
        )
        {
            var parts = Parts(subject);
            if (parts is not [{ Bytes: <= BatchBytes } small])
            {
                yield return parts;
                continue;
            }

            batch.Add(small);
            if (batch.Subjects == BatchSubjects || batch.Bytes > BatchBytes)
            {
                yield return [batch];
                batch = new();
            }
        }

        if (batch.Subjects > 0)
        {
            yield return [batch];
        }
    }

    // The node checks again. Checking here too keeps an oversized or unencodable record from failing its whole batch.
    private bool IsAcceptable(int index)
    {
        if (RecordRules.Check(records[index]) is not { } problem)
        {
            return true;
        }

        _results[index] = RecordResult.Rejected(problem);
        onProgress?.Invoke(1);
        return false;
    }

    private List<Batch> Parts(IEnumerable<int> subject)
    {
        List<Batch> parts = [new()];
        foreach (var index in subject)
        {
            if (parts[^1].Bytes > Limits.SubmissionBytes)
            {
                parts.Add(new());
            }

            parts[^1].Add(index, records[index].ToWire());
        }

        return parts;
    }

    private async ValueTask SendAsync(List<Batch> run, CancellationToken cancellation)
    {
        foreach (var batch in run)
        {
            var submission = new Wire.Submission
            {
                Id = Random.Shared.NextInt64(1, long.MaxValue),
                By = by,
                Records = { batch.Records },
            };
            var receipt = (
                await sender.AskAsync(new() { Submit = submission }, cancellation).ConfigureAwait(false)
            ).Receipt;
            for (var i = 0; i < batch.Indexes.Count; i++)
            {
                _results[batch.Indexes[i]] = receipt.Results[i].ToModel();
            }

            onProgress?.Invoke(batch.Indexes.Count);
        }
    }

    private sealed class Batch
    {
        public List<int> Indexes { get; } = [];

        public List<Wire.Record> Records { get; } = [];

        public int Subjects { get; private set; }

        public int Bytes { get; private set; }

        public void Add(int index, Wire.Record record)
        {
            Indexes.Add(index);
            Records.Add(record);
            Bytes += record.CalculateSize();
        }

        public void Add(Batch subject)
        {
            Indexes.AddRange(subject.Indexes);
            Records.AddRange(subject.Records);
            (Subjects, Bytes) = (Subjects + 1, Bytes + subject.Bytes);
        }
    }
}
