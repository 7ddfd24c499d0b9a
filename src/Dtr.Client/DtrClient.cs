using System.Runtime.CompilerServices;
using Dtr.Client.Remoting;
using Dtr.Client.Subjects;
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

    /// <summary>Connects on first use.</summary>
    public DtrClient(DtrClientOptions options)
        : this(
            new RequestSender(RemoteChannel.For(options), options.Timeout, waitWhileBusy: true, options.OnRetry),
            options.Name
        ) { }

    internal DtrClient(RequestSender sender, string name) => (Sender, Name) = (sender, name);

    internal string Name { get; }

    internal RequestSender Sender { get; }

    /// <summary>
    /// Returns once every record is on disk or rejected. One subject's records are judged together and give at most one change.
    /// A node under load slows the call down.
    /// </summary>
    public Task<Receipt> SubmitAsync(IEnumerable<FactRecord> records, CancellationToken cancellationToken = default) =>
        SubmitAsync([.. records], null, cancellationToken);

    /// <summary>The state at <paramref name="at"/> (default now), from the records received by <paramref name="knownAt"/>. Null if there is no such subject.</summary>
    public async Task<SubjectState?> GetStateAsync(
        string subject,
        DateTimeOffset? at = null,
        DateTimeOffset? knownAt = null,
        CancellationToken cancellationToken = default
    )
    {
        var reply = await Sender
            .AskAsync(new() { Show = Query(subject, at, knownAt) }, cancellationToken)
            .ConfigureAwait(false);
        return reply.States.States.FirstOrDefault()?.ToModel();
    }

    /// <summary>Every stored record in order of arrival, and why it counts or does not. Empty if there is no such subject.</summary>
    public async Task<IReadOnlyList<ExplainedRecord>> GetHistoryAsync(
        string subject,
        DateTimeOffset? at = null,
        DateTimeOffset? knownAt = null,
        CancellationToken cancellationToken = default
    )
    {
        var (query, history) = (Query(subject, at, knownAt), new List<ExplainedRecord>());
        for (var more = true; more; query.Skip = history.Count)
        {
            var page = (
                await Sender.AskAsync(new() { History = query }, cancellationToken).ConfigureAwait(false)
            ).History;
            history.AddRange(page.Records.Select(record => record.ToModel()));
            more = page.More;
        }

        return history;
    }

    /// <summary>Every subject's state at <paramref name="at"/> (default now), ordered by subject.</summary>
    public async IAsyncEnumerable<SubjectState> ExportAsync(
        DateTimeOffset? at = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        var query = at is { } time ? new Wire.ExportQuery { At = time.UtcTicks } : new();
        for (var more = true; more; )
        {
            var page = (
                await Sender.AskAsync(new() { Export = query }, cancellationToken).ConfigureAwait(false)
            ).States;
            foreach (var state in page.States)
            {
                query.After = state.Subject;
                yield return state.ToModel();
            }

            more = page.More;
        }
    }

    /// <summary>Scheduled actions, soonest first.</summary>
    public async IAsyncEnumerable<ScheduledAction> GetUpcomingAsync(
        DateTimeOffset? until = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        var query = until is { } time ? new Wire.UpcomingQuery { Until = time.UtcTicks } : new();
        for (var more = true; more; )
        {
            var page = (
                await Sender.AskAsync(new() { Upcoming = query }, cancellationToken).ConfigureAwait(false)
            ).Actions;
            foreach (var action in page.Actions)
            {
                query.After = action;
                yield return action.ToModel(action.Subject);
            }

            more = page.More;
        }
    }

    /// <summary>The change feed after a cursor, or from its start. With <paramref name="follow"/> it waits for more until cancelled.</summary>
    public async IAsyncEnumerable<Change> GetChangesAsync(
        string? after = null,
        string? subject = null,
        bool follow = false,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        var query = subject is null
            ? new Wire.ChangesQuery { After = after ?? "" }
            : new() { After = after ?? "", Subject = subject };
        while (true)
        {
            var page = (
                await Sender.AskAsync(new() { Changes = query }, cancellationToken).ConfigureAwait(false)
            ).Changes;
            foreach (var change in page.Changes)
            {
                query.After = change.Cursor;
                yield return change.ToModel();
            }

            if (!page.More && !follow)
            {
                yield break;
            }

            await Task.Delay(page.More ? TimeSpan.Zero : FollowInterval, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Stops the subject's access now, in a way that no submitted record can lift. Null if there is no such subject.</summary>
    public Task<HoldResult?> HoldAsync(string subject, string reason, CancellationToken cancellationToken = default) =>
        SetHoldAsync(new() { Subject = subject, Reason = reason }, cancellationToken);

    /// <summary>Lifts an operator's hold. Null if there is no such subject.</summary>
    public Task<HoldResult?> ReleaseAsync(
        string subject,
        string? reason = null,
        CancellationToken cancellationToken = default
    ) =>
        SetHoldAsync(
            new()
            {
                Subject = subject,
                Reason = reason ?? "",
                Release = true,
            },
            cancellationToken
        );

    public ValueTask DisposeAsync() => Sender.DisposeAsync();

    /// <param name="onProgress">Told the size of each batch as it is acknowledged, perhaps from several threads at once.</param>
    internal Task<Receipt> SubmitAsync(
        IReadOnlyList<FactRecord> records,
        Action<int>? onProgress,
        CancellationToken cancellation
    ) => new BatchSubmitter(Sender, Name, records, onProgress).RunAsync(cancellation);

    private async Task<HoldResult?> SetHoldAsync(Wire.HoldRequest request, CancellationToken cancellation)
    {
        (request.Id, request.By) = (Random.Shared.NextInt64(), Name);
        var reply = (await Sender.AskAsync(new() { Hold = request }, cancellation).ConfigureAwait(false)).Hold;
        return reply.State is null ? null : new(reply.State.ToModel(), [.. reply.SourceHolds]);
    }

    private static Wire.SubjectQuery Query(string subject, DateTimeOffset? at, DateTimeOffset? knownAt)
    {
        var query = at is { } time
            ? new Wire.SubjectQuery { Subject = subject, At = time.UtcTicks }
            : new() { Subject = subject };
        if (knownAt is { } known)
        {
            query.KnownAt = known.UtcTicks;
        }

        return query;
    }
}
