using Dtr.Core.Accounts;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Accounts;

/// <summary>A finished sync, and all the drift that it found.</summary>
internal sealed record SyncResult(SyncJob Job, IReadOnlyList<Drift> Drift);

internal static class TargetRequests
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    public static Task<List<TargetStatus>> GetTargetsAsync(
        this DtrClient client,
        CancellationToken cancellation = default
    ) => AskAboutTargetsAsync(client, new Wire.TargetsRequest(), cancellation);

    /// <summary>Resumes a target, and tries its failures again at once.</summary>
    public static async Task<TargetStatus> RetryTargetAsync(
        this DtrClient client,
        string target,
        CancellationToken cancellation = default
    )
    {
        var request = new Wire.TargetsRequest { Retry = target };
        var targets = await AskAboutTargetsAsync(client, request, cancellation).ConfigureAwait(false);
        return targets.Single(status => status.Name == target);
    }

    /// <summary>Gives a removed target's backlog to another. Returns that one as it then stands.</summary>
    public static async Task<TargetStatus> MoveTargetAsync(
        this DtrClient client,
        string from,
        string to,
        CancellationToken cancellation = default
    )
    {
        var request = new Wire.MoveTargetRequest { From = from, To = to };
        var reply = await client.AskAsync(new Wire.Request { MoveTarget = request }, cancellation);
        return reply.Targets.Targets.Single(target => target.Name == to).ToModel();
    }

    /// <summary>Gives up a removed target's backlog and links.</summary>
    public static async Task DropTargetAsync(
        this DtrClient client,
        string name,
        CancellationToken cancellation = default
    )
    {
        var request = new Wire.DropTargetRequest { Name = name };
        await client.AskAsync(new Wire.Request { DropTarget = request }, cancellation);
    }

    /// <summary>
    /// Returns once the node has compared every account, and has put what differs into the backlog if it may.
    /// </summary>
    public static async Task<SyncResult> SyncAsync(
        this DtrClient client,
        string target,
        SyncJob job,
        CancellationToken cancellation = default
    )
    {
        var request = new Wire.SyncRequest { Target = target, Job = job.ToWire() };
        request.Job.Id = Random.Shared.NextInt64();

        var drift = new List<Drift>();
        while (true)
        {
            var reply = await client.AskAsync(new Wire.Request { Sync = request }, cancellation);
            var progress = reply.Sync.ToModel();
            drift.AddRange(progress.Drift.Items);
            request.IsPoll = true;

            if (!progress.Job.Done)
            {
                await Task.Delay(PollInterval, cancellation).ConfigureAwait(false);
            }
            else if (progress.Drift.Next is { } next)
            {
                request.After = next;
            }
            else
            {
                return new SyncResult(progress.Job, drift);
            }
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
        var after = "";
        while (after is not null)
        {
            var query = new Wire.DeliveriesQuery { Subject = subject, After = after };
            var reply = await client.AskAsync(new Wire.Request { Deliveries = query }, cancellation);
            var page = reply.Deliveries.ToModel();
            changes.AddRange(page.Items);
            after = page.Next;
        }

        return changes;
    }

    private static async Task<List<TargetStatus>> AskAboutTargetsAsync(
        DtrClient client,
        Wire.TargetsRequest request,
        CancellationToken cancellation
    )
    {
        request.TakesAccountFaults = true;
        var reply = await client.AskAsync(new Wire.Request { Targets = request }, cancellation);
        return [.. reply.Targets.Targets.Select(target => target.ToModel())];
    }
}
