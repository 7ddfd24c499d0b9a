using Dtr.Core.Reconciliation;
using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <summary>Every method on the identities of one seed, at one level of disorder.</summary>
/// <param name="Delivered">Records, replays included.</param>
/// <param name="Applied">The facts that DTR was left with.</param>
internal sealed record SeedRun(double Disorder, ByMethod<Score> Scores, long Delivered, long Applied)
{
    public static SeedRun Of(double disorder, IReadOnlyCollection<Identity> identities) =>
        new(
            disorder,
            Methods.Each(method => Score.Of(method, identities)),
            Delivered: identities.Sum(identity => identity.Delivered.Length),
            Applied: identities.Sum(identity => Timeline.Of(identity.Delivered).Facts.Length)
        );
}
