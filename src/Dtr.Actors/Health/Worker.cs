using Dtr.Actors.Hosting;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Health;

/// <summary>
/// A poller that runs on one node for the whole cluster. Every node raises the alarm if its rounds stop.
/// </summary>
/// <param name="name">One of <see cref="WorkerNames"/>.</param>
internal abstract class Worker(string name, WorkerActivity activity) : Poller
{
    protected override void PreStart()
    {
        activity.Started(name);
        base.PreStart();
    }

    protected override void PostStop() => activity.Stopped(name);

    protected override void OnRoundEnded(Exception? fault)
    {
        if (fault is null)
        {
            activity.FinishedRound(name);
        }
        else
        {
            activity.Failed(name, DatabaseFaults.CauseOf(fault));
        }
    }
}

/// <summary>Nodes tell each other these names, and the metrics show them.</summary>
internal static class WorkerNames
{
    public const string Projector = "projector";
    public const string Waker = "waker";

    public static string Deliverer(string target) => $"deliverer to {target}";

    public static List<string> All(NodeSettings settings) =>
        [Projector, Waker, .. settings.Targets.Select(target => Deliverer(target.Name))];
}
