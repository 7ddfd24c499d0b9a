namespace Dtr.Actors.Health;

/// <summary>
/// Puts the members' reports together into one status for each worker. It remembers the last round of a worker whose
/// node has stopped answering, so that silence counts as a stall too.
/// </summary>
internal sealed class WorkerTracker(IReadOnlyList<string> names)
{
    private readonly Dictionary<string, TimeSpan> _lastRound = [];

    /// <param name="members">This node too.</param>
    /// <param name="now">Since this node began to watch, which counts as each worker's first round.</param>
    public List<WorkerStatus> Update(IReadOnlyList<PeerHealth> members, TimeSpan now) =>
        [.. names.Select(name => Update(name, members, now))];

    private WorkerStatus Update(string name, IReadOnlyList<PeerHealth> members, TimeSpan now)
    {
        var lastRound = _lastRound.GetValueOrDefault(name);
        var status = new WorkerStatus(name, SinceRound: default, Node: null, Failure: null);
        foreach (var member in members)
        {
            if (member.Workers?.FirstOrDefault(worker => worker.Name == name) is not { } report)
            {
                continue;
            }

            if (now - report.SinceRound is { } finishedAt && finishedAt > lastRound)
            {
                lastRound = finishedAt;
            }

            if (report.IsRunning)
            {
                status = status with { Node = member.Address, Failure = report.Failure };
            }
        }

        // During an upgrade it may be running on a node that does not report. Late timers would still show.
        if (status.Node is null && members.Any(member => member.Workers is null))
        {
            lastRound = now;
        }

        _lastRound[name] = lastRound;
        return status with { SinceRound = now - lastRound };
    }
}
