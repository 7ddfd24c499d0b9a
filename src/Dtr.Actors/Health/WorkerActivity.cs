namespace Dtr.Actors.Health;

/// <summary>What one node knows at first hand of a worker that it runs, or once ran.</summary>
/// <param name="SinceRound">Null if it has finished no round there.</param>
/// <param name="Failure">Why its last round failed, if it did.</param>
internal sealed record WorkerReport(string Name, bool IsRunning, TimeSpan? SinceRound, string? Failure);

/// <summary>When each of this node's workers last finished a round.</summary>
internal sealed class WorkerActivity(TimeProvider clock)
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, Activity> _workers = [];

    public void Started(string name) => Update(name, last => last with { IsRunning = true, Failure = null });

    public void Stopped(string name) => Update(name, last => last with { IsRunning = false });

    public void Failed(string name, string cause) => Update(name, last => last with { Failure = cause });

    public void FinishedRound(string name) =>
        Update(name, last => last with { FinishedAt = clock.GetTimestamp(), Failure = null });

    public List<WorkerReport> Reports()
    {
        lock (_lock)
        {
            return [.. _workers.Select(worker => ReportOf(worker.Key, worker.Value))];
        }
    }

    private WorkerReport ReportOf(string name, Activity activity)
    {
        TimeSpan? sinceRound = activity.FinishedAt is { } finishedAt ? clock.GetElapsedTime(finishedAt) : null;
        return new WorkerReport(name, activity.IsRunning, sinceRound, activity.Failure);
    }

    private void Update(string name, Func<Activity, Activity> change)
    {
        lock (_lock)
        {
            _workers[name] = change(_workers.GetValueOrDefault(name));
        }
    }

    private readonly record struct Activity(bool IsRunning, long? FinishedAt, string? Failure);
}
