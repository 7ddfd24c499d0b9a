using Dtr.Actors.Health;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>
/// The cluster singleton that keeps the derived tables up with the journal. A database lock fences a second one.
/// </summary>
internal sealed class Projector(Projection projection, NodeHealth health)
    : Worker(WorkerNames.Projector, health.Workers)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
    {
        var rows = await projection.StepAsync(cancellation);
        return rows == Projection.BatchRows ? TimeSpan.Zero : Interval;
    }
}
