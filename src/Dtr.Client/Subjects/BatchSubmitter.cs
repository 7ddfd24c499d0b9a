using Dtr.Core.Records;

namespace Dtr.Client.Subjects;

/// <summary>Returns a result for each of the batch's records, in order.</summary>
internal delegate Task<IReadOnlyList<RecordResult>> SendBatch(RecordBatch batch, CancellationToken cancellation);

/// <summary>Groups one call's records by subject, packs them into batches, and sends a few batches at a time.</summary>
/// <param name="onProgress">Told the size of each acknowledged batch, perhaps on several threads at once.</param>
internal sealed class BatchSubmitter(IReadOnlyList<FactRecord> records, SendBatch send, Action<int>? onProgress)
{
    private const int BatchSubjects = 200;
    private const int BatchBytes = 512 * 1024;
    private const int BatchesInFlight = 5;

    private readonly RecordResult[] _results = new RecordResult[records.Count];

    public async Task<Receipt> RunAsync(CancellationToken cancellation)
    {
        var acceptable = RejectInvalidRecords();
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = BatchesInFlight,
            CancellationToken = cancellation,
        };
        await Parallel.ForEachAsync(Sequences(acceptable), options, SendInOrderAsync).ConfigureAwait(false);
        return new Receipt(_results);
    }

    /// <summary>
    /// Returns the indexes of the others. The node checks again, but checking here too keeps an oversized or
    /// unencodable record from failing its whole batch.
    /// </summary>
    private List<int> RejectInvalidRecords()
    {
        var acceptable = new List<int>(records.Count);
        for (var index = 0; index < records.Count; index++)
        {
            if (RecordRules.Check(records[index]) is { } problem)
            {
                _results[index] = RecordResult.Rejected(problem);
                onProgress?.Invoke(1);
            }
            else
            {
                acceptable.Add(index);
            }
        }

        return acceptable;
    }

    /// <summary>Batches that must go one after another. Only a very large subject's sequence has several.</summary>
    private IEnumerable<List<RecordBatch>> Sequences(List<int> indexes)
    {
        var batch = new RecordBatch();
        foreach (var subject in indexes.GroupBy(index => records[index].Subject))
        {
            var parts = PartsOf(subject);
            if (parts is not [{ Bytes: <= BatchBytes } small])
            {
                yield return parts;
                continue;
            }

            batch.Pack(small);
            if (batch.PackedSubjects == BatchSubjects || batch.Bytes > BatchBytes)
            {
                yield return [batch];
                batch = new RecordBatch();
            }
        }

        if (batch.PackedSubjects > 0)
        {
            yield return [batch];
        }
    }

    private List<RecordBatch> PartsOf(IEnumerable<int> subject)
    {
        List<RecordBatch> parts = [new RecordBatch()];
        foreach (var index in subject)
        {
            if (parts[^1].Bytes > Limits.SubmissionBytes)
            {
                parts.Add(new RecordBatch());
            }

            parts[^1].Add(index, records[index]);
        }

        return parts;
    }

    private async ValueTask SendInOrderAsync(List<RecordBatch> sequence, CancellationToken cancellation)
    {
        foreach (var batch in sequence)
        {
            var results = await send(batch, cancellation).ConfigureAwait(false);
            for (var position = 0; position < batch.Indexes.Count; position++)
            {
                _results[batch.Indexes[position]] = results[position];
            }

            onProgress?.Invoke(batch.Indexes.Count);
        }
    }
}
