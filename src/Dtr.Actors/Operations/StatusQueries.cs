using Akka.Cluster;
using Dtr.Actors.Health;
using Dtr.Actors.Requests;
using Dtr.Core.Formats;
using Dtr.Core.Operations;
using Dtr.Protocol.Remoting;
using Dtr.Storage.Databases;
using Dtr.Storage.Imports;
using Dtr.Storage.Operations;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Operations;

/// <summary>Says how this node and its cluster stand, even while the database is away.</summary>
internal sealed class StatusQueries(Ingress ingress, Database database, Cluster cluster, NodeHealth health)
{
    // Well within the three seconds for which dtr status waits, since the problems matter more than the counts.
    private static readonly TimeSpan LongestRead = TimeSpan.FromSeconds(1.5);

    public string DatabaseId => database.Id;

    public bool IsMember => cluster.SelfMember.Status == MemberStatus.Up;

    public string? NotReady => health.NotReady;

    public string? Unfit => health.Unfit;

    public IReadOnlyList<WorkerReport> Workers => health.Workers.Reports();

    public Task<NodeStatus> GetAsync(CancellationToken cancellation) =>
        ingress.RunAsync(new Workload.Status(), ReadAsync, cancellation);

    private static async Task<NodeStatus> WithFiguresAsync(Session session, NodeStatus status)
    {
        var pending = await PendingTable.RangeAsync(session);
        var subjects = await SubjectTable.CountAsync(session);
        var upcoming = await ScheduleTable.UpcomingAsync(session, after: null, DateTimeOffset.MaxValue, limit: 1);
        var imports = await SourceTable.AllAsync(session);
        return status with
        {
            Backlog = pending.Count,
            Subjects = subjects,
            NextDue = upcoming.FirstOrDefault(),
            Imports = imports,
        };
    }

    private static async Task<Readings> ReadAnewAsync(Session session, Readings last) =>
        last with
        {
            WentBackAt = await DataLossNotice.ReadAsync(session),
            OpenRuns = await RunTable.OpenAsync(session),
        };

    private async Task<NodeStatus> ReadAsync(CancellationToken deadline)
    {
        var status = new NodeStatus(
            NotReady: null,
            Node: NodeAddress.Of(cluster.SelfAddress).ToString(),
            database.Description,
            Members(),
            Subjects: 0,
            Backlog: 0,
            health.Figures.Overdue,
            NextDue: null,
            Imports: []
        );
        var readings = Readings.LastOf(health);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(deadline);
        limit.CancelAfter(LongestRead);
        try
        {
            // Whoever asks about a database that is known to be away should not have to wait for it.
            if (health.DatabaseTrouble is null)
            {
                status = await database
                    .ReadAsync(session => WithFiguresAsync(session, status), limit.Token)
                    .WaitAsync(limit.Token);
                readings = await database
                    .ReadAsync(session => ReadAnewAsync(session, readings), limit.Token)
                    .WaitAsync(limit.Token);
            }
        }
        catch (Exception fault) when (DatabaseFaults.IsFromDatabase(fault) || fault is OperationCanceledException)
        {
            // Whether the database is away is for its monitor to say.
            readings = readings with { FiguresTrouble = DatabaseFaults.CauseOf(fault) };
        }

        return status with
        {
            NotReady = health.NotReady,
            ConfiguredSources = health.Sources,
            Problems = Diagnosis.Of(health, readings),
        };
    }

    private List<ClusterMember> Members()
    {
        var state = cluster.State;
        var members = state.Members.Select(member => new ClusterMember(
            NodeAddress.Of(member.Address).ToString(),
            member.Status.Word(),
            Reachable: !state.Unreachable.Contains(member)
        ));
        return [.. members];
    }
}
