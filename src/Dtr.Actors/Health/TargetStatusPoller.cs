using Dtr.Actors.Accounts;
using Dtr.Actors.Hosting;

namespace Dtr.Actors.Health;

/// <summary>Reads the targets' figures for this node's metrics, which cannot wait for a query.</summary>
internal sealed class TargetStatusPoller(TargetStatusReader targets, NodeHealth health) : Poller
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
    {
        health.Targets = await targets.ReadAsync(cancellation);
        return Interval;
    }
}
