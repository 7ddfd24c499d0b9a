using Akka.Event;
using Dtr.Actors.Hosting;
using Dtr.Core.Operations;

namespace Dtr.Actors.Health;

/// <summary>Logs each problem once when it appears, and once more when it ends.</summary>
internal sealed class ProblemLog(NodeHealth health) : Poller
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private HashSet<string> _logged = [];
    private bool _wasUnfit;

    protected override Task<TimeSpan> RoundAsync(CancellationToken cancellation)
    {
        // A node that is starting or stopping does not watch the cluster, so it cannot tell that a problem has ended.
        if (health.MembershipTrouble() is null)
        {
            LogChanges(Diagnosis.Of(health));
        }

        return Task.FromResult(Interval);
    }

    private void LogChanges(List<HealthProblem> problems)
    {
        foreach (var problem in problems.Where(problem => !_logged.Contains(problem.Title)))
        {
            Log.Warning("{0:l}", problem.Message);
        }

        var current = problems.Select(problem => problem.Title).ToHashSet();
        var isUnfit = health.Unfit is not null;
        if (isUnfit)
        {
            // An unfit node sees less, so what it no longer sees may still be so.
            current.UnionWith(_logged);
        }

        foreach (var title in _logged.Except(current))
        {
            Log.Warning("No longer so: {0:l}", title);
        }

        if (_wasUnfit && !isUnfit)
        {
            Log.Warning("Ready again");
        }

        _logged = current;
        _wasUnfit = isUnfit;
    }
}
