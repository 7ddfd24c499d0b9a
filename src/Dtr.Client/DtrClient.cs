using System.Runtime.CompilerServices;
using Dtr.Client.Remoting;
using Dtr.Client.Subjects;
using Dtr.Core.Subjects;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client;

/// <summary>
/// Submits records to a cluster and queries it. One client serves a whole process, from any number of threads.
/// Each call retries across the nodes, and throws <see cref="NodeUnavailableException"/> if none answers in time.
/// </summary>
public sealed class DtrClient : IAsyncDisposable
{
    private static readonly TimeSpan FollowInterval = TimeSpan.FromMilliseconds(200);

    private readonly RequestSender _sender;

    /// <summary>Connects on first use.</summary>
    public DtrClient(DtrClientOptions options)
    {
        var retries = new RetryPolicy(options.Timeout, WaitsWhileBusy: true, options.OnRetry);
        _sender = new RequestSender(RemoteChannel.For(options), retries);
        Name = options.Name;
    }

    internal DtrClient(RequestSender sender, string name)
    {
        _sender = sender;
        Name = name;
    }

    internal string Name { get; }

    /// <summary>
    /// Returns once every record is on disk or rejected. One subject's records are judged together and give at most
    /// one change. A node under load slows the call down.
    /// </summary>
    public Task<Receipt> SubmitAsync(IEnumerable<FactRecord> records, CancellationToken cancellationToken = default) =>
        SubmitAsync(Name, [.. records], onProgress: null, cancellationToken);

    /// <summary>
    /// The state at <paramref name="at"/> (default now), from the records received by <paramref name="knownAt"/>.
    /// Null if there is no such subject.
    /// </summary>
    public async Task<SubjectState?> GetStateAsync(
        string subject,
        DateTimeOffset? at = null,
        DateTimeOffset? knownAt = null,
        CancellationToken cancellationToken = default
    )
    {
        var query = new SubjectQuery(subject, at, knownAt).ToWire();
        var reply = await AskAsync(new Wire.Request { Show = query }, cancellationToken);
        return reply.States.States.FirstOrDefault()?.ToModel();
    }

    /// <summary>
    /// Every stored record in order of arrival, and why it counts or does not. Empty if there is no such subject.
    /// </summary>
    public async Task<IReadOnlyList<ExplainedRecord>> GetHistoryAsync(
        string subject,
        DateTimeOffset? at = null,
        DateTimeOffset? knownAt = null,
        CancellationToken cancellationToken = default
    )
    {
        var query = new SubjectQuery(subject, at, knownAt).ToWire();
        var history = new List<ExplainedRecord>();
        while (true)
        {
            var reply = await AskAsync(new Wire.Request { History = query }, cancellationToken);
            history.AddRange(reply.History.Records.Select(record => record.ToModel()));
            if (!reply.History.More)
            {
                return history;
            }

            query.Skip = history.Count;
        }
    }

    /// <summary>Every subject's state at <paramref name="at"/> (default now), ordered by subject.</summary>
    /// <exception cref="DtrException">After all the others, if a subject's journal has a damaged row.</exception>
    public async IAsyncEnumerable<SubjectState> ExportAsync(
        DateTimeOffset? at = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        var query = new Wire.ExportQuery { TakesSetAside = true };
        if (at is { } time)
        {
            query.At = time.UtcTicks;
        }

        var setAside = new List<string>();
        Wire.Reply reply;
        do
        {
            reply = await AskAsync(new Wire.Request { Export = query }, cancellationToken);
            foreach (var state in reply.States.States)
            {
                query.After = state.Subject;
                yield return state.ToModel();
            }

            setAside.AddRange(reply.States.SetAside);
            if (reply.States.HasNext)
            {
                query.After = reply.States.Next;
            }
        } while (reply.States.More);

        if (setAside.Count > 0)
        {
            throw new IncompleteExportException(setAside);
        }
    }

    /// <summary>Scheduled actions, soonest first.</summary>
    public async IAsyncEnumerable<ScheduledAction> GetUpcomingAsync(
        DateTimeOffset? until = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        var query = new Wire.UpcomingQuery();
        if (until is { } time)
        {
            query.Until = time.UtcTicks;
        }

        Wire.Reply reply;
        do
        {
            reply = await AskAsync(new Wire.Request { Upcoming = query }, cancellationToken);
            foreach (var action in reply.Actions.Actions)
            {
                query.After = action;
                yield return action.ToModel(action.Subject);
            }
        } while (reply.Actions.More);
    }

    /// <summary>
    /// The change feed after a cursor, or from its start. With <paramref name="follow"/> it waits for more until
    /// cancelled.
    /// </summary>
    public async IAsyncEnumerable<Change> GetChangesAsync(
        string? after = null,
        string? subject = null,
        bool follow = false,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        var query = new ChangeQuery(after ?? "", subject).ToWire();
        while (true)
        {
            var reply = await AskAsync(new Wire.Request { Changes = query }, cancellationToken);
            foreach (var change in reply.Changes.Changes)
            {
                query.After = change.Cursor;
                yield return change.ToModel();
            }

            if (reply.Changes.More)
            {
                continue;
            }

            if (!follow)
            {
                yield break;
            }

            await Task.Delay(FollowInterval, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Stops the subject's access now, in a way that no submitted record can lift. Null if there is no such subject.
    /// </summary>
    public Task<HoldResult?> HoldAsync(string subject, string reason, CancellationToken cancellationToken = default) =>
        SetHoldAsync(new Wire.HoldRequest { Subject = subject, Reason = reason }, cancellationToken);

    /// <summary>Lifts an operator's hold. Null if there is no such subject.</summary>
    public Task<HoldResult?> ReleaseAsync(
        string subject,
        string? reason = null,
        CancellationToken cancellationToken = default
    )
    {
        var request = new Wire.HoldRequest
        {
            Subject = subject,
            Reason = reason ?? "",
            Release = true,
        };
        return SetHoldAsync(request, cancellationToken);
    }

    public ValueTask DisposeAsync() => _sender.DisposeAsync();

    /// <summary>Sends one request. What follows it never runs on the caller's synchronization context.</summary>
    internal ConfiguredTaskAwaitable<Wire.Reply> AskAsync(Wire.Request request, CancellationToken cancellation) =>
        _sender.AskAsync(request, cancellation).ConfigureAwait(false);

    /// <param name="onProgress">Told the size of each acknowledged batch, perhaps on several threads at once.</param>
    internal Task<Receipt> SubmitAsync(
        string by,
        IReadOnlyList<FactRecord> records,
        Action<int>? onProgress,
        CancellationToken cancellation
    )
    {
        var submitter = new BatchSubmitter(records, (batch, token) => SendAsync(by, batch, token), onProgress);
        return submitter.RunAsync(cancellation);
    }

    private async Task<IReadOnlyList<RecordResult>> SendAsync(
        string by,
        RecordBatch batch,
        CancellationToken cancellation
    )
    {
        var submission = new Wire.Submission
        {
            Id = batch.Id,
            By = by,
            Records = { batch.Encoded },
        };
        var reply = await AskAsync(new Wire.Request { Submit = submission }, cancellation);
        return [.. reply.Receipt.Results.Select(result => result.ToModel())];
    }

    private async Task<HoldResult?> SetHoldAsync(Wire.HoldRequest request, CancellationToken cancellation)
    {
        request.Id = Random.Shared.NextInt64();
        request.By = Name;
        var reply = await AskAsync(new Wire.Request { Hold = request }, cancellation);
        if (reply.Hold.State is not { } state)
        {
            return null;
        }

        return new HoldResult(state.ToModel(), [.. reply.Hold.SourceHolds]);
    }
}
