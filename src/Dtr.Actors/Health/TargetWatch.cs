namespace Dtr.Actors;

/// <summary>Reads the targets' figures for this node's metrics, which cannot wait for a query.</summary>
internal sealed class TargetWatch(TargetQueries targets, Vitals vitals) : Poller
{
    protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
    {
        vitals.Targets = await targets.StatusAsync(cancellation);
        return TimeSpan.FromSeconds(2);
    }
}
