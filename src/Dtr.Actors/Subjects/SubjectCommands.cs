using Akka.Actor;
using Dtr.Actors.Accounts;
using Dtr.Actors.Hosting;
using Dtr.Actors.Requests;
using Dtr.Client;
using Dtr.Client.Subjects;
using Dtr.Core.Reconciliation;
using Dtr.Core.Records;
using Dtr.Core.Subjects;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>
/// Validates what would change a subject, and takes it to the subject's actor. It must be checked here, since one bad
/// row would fail a whole journal batch.
/// </summary>
internal sealed class SubjectCommands(
    Ingress ingress,
    JournalReader journals,
    SetAsideCommands setAside,
    AccountRechecks rechecks,
    IActorRef gateway,
    NodeContext node
)
{
    private const int MostSubjects = 2000;
    private const int MostBytes = 2 * Limits.SubmissionBytes;

    /// <summary>Takes any number of records, and returns once each is on disk or rejected.</summary>
    /// <param name="onProgress">Told the size of each acknowledged batch, perhaps on several threads at once.</param>
    public Task<Receipt> SubmitAsync(
        string by,
        IReadOnlyList<FactRecord> records,
        Action<int>? onProgress,
        CancellationToken cancellation
    )
    {
        return new BatchSubmitter(records, SendAsync, onProgress).RunAsync(cancellation);

        Task<IReadOnlyList<RecordResult>> SendAsync(RecordBatch batch, CancellationToken token)
        {
            var batchRecords = batch.Indexes.ConvertAll(index => records[index]);
            var subjects = batchRecords.DistinctBy(record => record.Subject).Count();
            var incoming = batchRecords.Select(record => new IncomingRecord.Readable(record));
            return SubmitBatchAsync(new IncomingBatch(batch.Id, by, incoming, subjects, batch.Bytes), token);
        }
    }

    /// <summary>Returns a result for each record, in order.</summary>
    public Task<IReadOnlyList<RecordResult>> SubmitBatchAsync(IncomingBatch batch, CancellationToken cancellation) =>
        ingress.RunAsync(new Workload.Submit(batch.Weight), deadline => StoreAsync(batch, deadline), cancellation);

    /// <summary>Null if there is no such subject.</summary>
    public Task<HoldResult?> HoldAsync(string subject, string by, string? reason, CancellationToken cancellation) =>
        SetHoldAsync(subject, new HoldOrder(Random.Shared.NextInt64(), by, Holds: true, reason), cancellation);

    /// <summary>Null if there is no such subject.</summary>
    public Task<HoldResult?> ReleaseAsync(string subject, string by, string? reason, CancellationToken cancellation) =>
        SetHoldAsync(subject, new HoldOrder(Random.Shared.NextInt64(), by, Holds: false, reason), cancellation);

    /// <summary>Null if there is no such subject.</summary>
    public Task<HoldResult?> SetHoldAsync(string subject, HoldOrder order, CancellationToken cancellation) =>
        ingress.RunAsync(new Workload.Hold(), deadline => ApplyHoldAsync(subject, order, deadline), cancellation);

    private static HoldOrder Checked(HoldOrder order)
    {
        var reason = order.Reason?.Trim() ?? "";
        if (reason is "" && order.Holds)
        {
            throw new DtrException("The reason is empty: say why access is stopped.");
        }

        if (RecordRules.CheckValue("", reason) is { } problem)
        {
            throw new DtrException($"The reason {problem.Cause}.");
        }

        return order with
        {
            By = Arguments.Id("operator's name", order.By),
            Reason = reason is "" ? null : reason,
        };
    }

    private async Task<IReadOnlyList<RecordResult>> StoreAsync(IncomingBatch batch, CancellationToken deadline)
    {
        var started = node.Clock.GetTimestamp();
        var by = Arguments.Id("submitter's name", batch.By);
        var records = batch.Records.ToList();
        var results = new RecordResult[records.Count];

        var subjects = RejectInvalid(records, results).GroupBy(accepted => accepted.Record.Subject).ToList();
        if (subjects.Count > MostSubjects || batch.Bytes > MostBytes)
        {
            throw new DtrException(
                "One request is limited to 2,000 subjects and 8 MiB. Dtr.Client splits larger ones."
            );
        }

        var commands = new List<SubjectCommand>(subjects.Count);
        foreach (var subject in subjects)
        {
            var submission = new Submission(batch.Id, by, [.. subject.Select(accepted => accepted.Record)]);
            commands.Add(new Submit(subject.Key, submission));
        }

        var replies = await SubjectGateway.AskAsync(gateway, [.. commands], deadline);
        foreach (var (subject, reply) in subjects.Zip(replies))
        {
            foreach (var (accepted, result) in subject.Zip(reply.Results))
            {
                results[accepted.Index] = result;
            }
        }

        node.Metrics.Acknowledged(results, node.Clock.GetElapsedTime(started));
        return results;
    }

    /// <summary>Fills in the results of the records that are not valid, and returns the others.</summary>
    private List<AcceptedRecord> RejectInvalid(List<IncomingRecord> records, RecordResult[] results)
    {
        var now = node.Clock.GetUtcNow();
        var accepted = new List<AcceptedRecord>(records.Count);
        foreach (var (index, incoming) in records.Index())
        {
            switch (incoming)
            {
                case IncomingRecord.Malformed malformed:
                    results[index] = RecordResult.Rejected(malformed.Problem);
                    break;
                case IncomingRecord.Readable readable
                    when RecordRules.CheckSubmitted(readable.Record, now) is { } problem:
                    results[index] = RecordResult.Rejected(problem);
                    break;
                case IncomingRecord.Readable readable:
                    accepted.Add(new AcceptedRecord(index, readable.Record));
                    break;
            }
        }

        return accepted;
    }

    private async Task<HoldResult?> ApplyHoldAsync(string askedSubject, HoldOrder asked, CancellationToken deadline)
    {
        var subject = Arguments.Id("subject", askedSubject);
        var order = Checked(asked);
        var askedAt = node.Clock.GetUtcNow();
        await SubjectGateway.AskAsync(gateway, [new SetHold(subject, order)], deadline);

        var journal = await journals.ReadAsync(subject, deadline);
        if (journal is null)
        {
            return null;
        }

        if (journal.IsSetAside)
        {
            return await setAside.HoldAsync(subject, order, deadline);
        }

        // A hold on someone who is held already announces nothing, and an account may have been enabled since the first.
        var wasAnnounced = journal.Entries is [.., { Change: not null } last] && last.RecordedAt >= askedAt;
        if (order.Holds && !wasAnnounced)
        {
            await rechecks.AskAsync(subject, deadline);
        }

        var timeline = Timeline.Of(journal.Records);
        var horizon = journal.HorizonAt(node.Clock.GetUtcNow());
        var heldEngagements = timeline.FoldTo(horizon).Held;
        var sourceHolds = heldEngagements.Where(engagement => engagement != OperatorFacts.Engagement);
        return new HoldResult(timeline.StateOf(subject, horizon), [.. sourceHolds.Order(StringComparer.Ordinal)]);
    }

    private readonly record struct AcceptedRecord(int Index, FactRecord Record);
}
