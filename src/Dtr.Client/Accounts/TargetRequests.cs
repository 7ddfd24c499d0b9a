using Dtr.Core.Formats;
using Dtr.Protocol.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Accounts;

internal sealed record TargetFailure(
    string Subject,
    string Cause,
    int Attempts,
    DateTimeOffset? RetryAt,
    bool NeedsPerson
);

/// <param name="CatchUp">Why a new target does not have everyone yet.</param>
/// <param name="Failures">The first 200, and those that need a person first.</param>
internal sealed record TargetStatus(
    string Name,
    string Type,
    long Backlog,
    DateTimeOffset? OldestWaiting,
    long Failing,
    long NeedsPerson,
    string? Paused,
    string? CatchUp,
    IReadOnlyList<TargetFailure> Failures
);

/// <param name="Outcome">confirmed, no-account, superseded, repaired or waiting.</param>
internal sealed record Delivery(string Target, string Outcome, DateTimeOffset? At, string? Failure)
{
    public override string ToString() =>
        Outcome switch
        {
            "no-account" => "found no account",
            "superseded" => "got a newer change instead",
            "repaired" => "had drifted, and was repaired",
            "waiting" => Failure is null ? "is waiting" : $"is waiting: {Failure}",
            _ => Outcome,
        };
}

internal sealed record DeliveredChange(Change Change, IReadOnlyList<Delivery> Deliveries);

internal static class TargetRequests
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    /// <param name="retry">A target to resume, and whose failures to try again at once.</param>
    public static async Task<List<TargetStatus>> GetTargetsAsync(
        this DtrClient client,
        string? retry = null,
        CancellationToken cancellation = default
    )
    {
        var reply = await client
            .Sender.AskAsync(new() { Targets = retry is null ? new() : new() { Retry = retry } }, cancellation)
            .ConfigureAwait(false);
        return
        [
            .. reply.Targets.Targets.Select(target => new TargetStatus(
                target.Name,
                target.Type,
                target.Backlog,
                target.HasOldestWaiting ? Instants.FromTicks(target.OldestWaiting) : null,
                target.Failing,
                target.NeedsPerson,
                target.HasPaused ? target.Paused : null,
                target.HasCatchUp ? target.CatchUp : null,
                [
                    .. target.Failures.Select(failure => new TargetFailure(
                        failure.Subject,
                        failure.Cause,
                        failure.Attempts,
                        failure.RetryAt == 0 ? null : Instants.FromTicks(failure.RetryAt),
                        failure.NeedsPerson
                    )),
                ]
            )),
        ];
    }

    /// <summary>Returns once the node has compared every account, and has put what differs into the backlog if it may.</summary>
    public static async Task<(Wire.SyncJob Job, List<Wire.Drift> Drift)> SyncAsync(
        this DtrClient client,
        string target,
        Wire.SyncJob job,
        CancellationToken cancellation = default
    )
    {
        job.Id = Random.Shared.NextInt64();
        var drift = new List<Wire.Drift>();
        for (var isPoll = false; ; isPoll = true)
        {
            var request = new Wire.SyncRequest
            {
                Target = target,
                Job = job,
                IsPoll = isPoll,
                After = drift.LastOrDefault()?.Subject ?? "",
            };
            var page = (
                await client.Sender.AskAsync(new() { Sync = request }, cancellation).ConfigureAwait(false)
            ).Sync;
            drift.AddRange(page.Drift);
            if (page.Job.Done && !page.More)
            {
                return (page.Job, drift);
            }

            await Task.Delay(page.More ? TimeSpan.Zero : PollInterval, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>Each of a subject's changes, and what became of it at each target.</summary>
    public static async Task<List<DeliveredChange>> GetDeliveriesAsync(
        this DtrClient client,
        string subject,
        CancellationToken cancellation = default
    )
    {
        var changes = new List<DeliveredChange>();
        for (var more = true; more; )
        {
            var query = new Wire.DeliveriesQuery
            {
                Subject = subject,
                After = changes.LastOrDefault()?.Change.Cursor ?? "",
            };
            var page = (
                await client.Sender.AskAsync(new() { Deliveries = query }, cancellation).ConfigureAwait(false)
            ).Deliveries;
            changes.AddRange(
                page.Changes.Select(change => new DeliveredChange(
                    change.Change.ToModel(),
                    [
                        .. change.Deliveries.Select(delivery => new Delivery(
                            delivery.Target,
                            delivery.Outcome,
                            delivery.HasAt ? Instants.FromTicks(delivery.At) : null,
                            delivery.HasFailure ? delivery.Failure : null
                        )),
                    ]
                ))
            );
            more = page.More;
        }

        return changes;
    }
}
