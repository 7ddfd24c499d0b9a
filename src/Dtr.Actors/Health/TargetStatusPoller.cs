using Dtr.Actors.Accounts;
using Dtr.Actors.Hosting;

namespace Dtr.Actors.Health;

/// <summary>Reads the targets' figures for this node's metrics, which cannot wait for a query.</summary>
internal sealed class TargetStatusPoller(TargetQueries targets, NodeHealth health) : Poller
{
    protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
    {
        health.Targets = await targets.StatusAsync(cancellation);
        return TimeSpan.FromSeconds(2);
    }
}
