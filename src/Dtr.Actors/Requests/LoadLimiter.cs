using Dtr.Actors.Hosting;

namespace Dtr.Actors.Requests;

/// <summary>Bounds the node's work in flight, and refuses the rest at once so that senders slow down.</summary>
internal sealed class LoadLimiter(NodeContext node)
{
    private const int MostQueries = 16;

    private readonly Lock _lock = new();
    private int _subjectsInFlight;
    private int _queriesInFlight;

    /// <exception cref="RequestRefusedException">The node is too busy, or not fit for this work.</exception>
    public void Enter(Workload workload)
    {
        if (TroubleFor(workload) is { } trouble)
        {
            throw RequestRefusedException.Unavailable(trouble);
        }

        lock (_lock)
        {
            if (LimitReachedFor(workload) is { } limit)
            {
                throw RequestRefusedException.Busy(limit);
            }

            Count(workload, sign: +1);
        }
    }

    public void Leave(Workload workload)
    {
        lock (_lock)
        {
            Count(workload, sign: -1);
        }
    }

    private string? TroubleFor(Workload workload) =>
        workload switch
        {
            Workload.Status => null,
            Workload.Query => node.Health.ClockTrouble,
            _ => node.Health.RefusesRecords,
        };

    private string? LimitReachedFor(Workload workload) =>
        workload switch
        {
            Workload.Submit when _subjectsInFlight >= node.Settings.MaxSubjectsInFlight =>
                "the node has as many records in flight as it allows",
            Workload.Submit when node.Health.Figures.Backlog > node.Settings.MaxProjectorBacklog =>
                "the projector is catching up",
            Workload.Query or Workload.Rewind when _queriesInFlight >= MostQueries =>
                "the node has as many queries in flight as it allows",
            _ => null,
        };

    private void Count(Workload workload, int sign)
    {
        if (workload is Workload.Submit submit)
        {
            _subjectsInFlight += sign * submit.Weight;
        }
        else
        {
            _queriesInFlight += sign;
        }
    }
}
