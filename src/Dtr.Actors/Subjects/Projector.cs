using Dtr.Actors.Hosting;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>The cluster singleton that keeps the derived tables up with the journal. A database lock fences a second one.</summary>
internal sealed class Projector(Projection projection) : Poller
{
    protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation) =>
        await projection.StepAsync(cancellation) switch
        {
            Projection.BatchRows => TimeSpan.Zero,
            _ => TimeSpan.FromMilliseconds(100),
        };
}
