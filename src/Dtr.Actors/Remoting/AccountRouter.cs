using Dtr.Actors.Hosting;
using Dtr.Core.Accounts;
using Dtr.Protocol.Accounts;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Remoting;

/// <summary>The wire requests about targets and their accounts.</summary>
internal sealed class AccountRouter(NodeFeatures features)
{
    public async Task<Wire.TargetList> TargetsAsync(Wire.TargetsRequest request, CancellationToken cancellation)
    {
        var targets = request.HasRetry
            ? await features.Targets.RetryAsync(request.Retry, cancellation)
            : await features.Targets.ListAsync(cancellation);
        return ListOf(request.TakesAccountFaults ? targets : targets.Select(ForReleasedClient));
    }

    public async Task<Wire.TargetList> MoveAsync(Wire.MoveTargetRequest request, CancellationToken cancellation) =>
        ListOf(await features.Targets.MoveAsync(request.From, request.To, cancellation));

    public async Task<Wire.TargetList> DropAsync(Wire.DropTargetRequest request, CancellationToken cancellation) =>
        ListOf(await features.Targets.DropAsync(request.Name, cancellation));

    public async Task<Wire.SyncPage> SyncAsync(Wire.SyncRequest request, CancellationToken cancellation)
    {
        var job = request.Job?.ToModel() ?? throw new DtrException("The sync names no job.");
        var progress = request.IsPoll
            ? await features.Targets.GetSyncAsync(request.Target, job.Id, request.After, cancellation)
            : await features.Targets.StartSyncAsync(request.Target, job, cancellation);
        return progress.ToWire();
    }

    public async Task<Wire.DeliveriesPage> DeliveriesAsync(Wire.DeliveriesQuery query, CancellationToken cancellation)
    {
        var page = await features.Deliveries.GetPageAsync(query.Subject, query.After, cancellation);
        return page.ToWire();
    }

    public async Task<Wire.AccountsPage> AccountsAsync(Wire.AccountsQuery query, CancellationToken cancellation)
    {
        var page = await features.Accounts.GetPageAsync(query.ToModel(), cancellation);
        return page.ToWire();
    }

    public async Task<Wire.LinkReply> LinkAsync(Wire.LinkRequest request, CancellationToken cancellation) =>
        new() { Account = await features.Links.DecideAsync(request.ToModel(), cancellation) };

    private static Wire.TargetList ListOf(IEnumerable<TargetStatus> targets) =>
        new() { Targets = { targets.Select(target => target.ToWire()) } };

    // It would call the target up to date unless one of the fields that it knows says otherwise.
    private static TargetStatus ForReleasedClient(TargetStatus target) =>
        target with
        {
            Paused = target.Paused ?? target.Orphaned ?? target.Braked,
            CatchUp = target.CatchUp ?? target.DescribeStillEnabled() ?? target.Comparison ?? target.DescribeDrift(),
        };
}
