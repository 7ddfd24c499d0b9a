using Akka.Cluster;
using Dtr.Actors.Health;
using Dtr.Core.Formats;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Imports;
using Dtr.Storage.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Operations;

internal sealed class StatusQueries(Database database, Cluster cluster, NodeHealth health)
{
    public Wire.Pong Ping()
    {
        var pong = new Wire.Pong { DatabaseId = database.Id, IsMember = cluster.SelfMember.Status == MemberStatus.Up };
        if (health.NotReady is { } reason)
        {
            pong.NotReady = reason;
        }

        return pong;
    }

    public async Task<Wire.NodeStatus> StatusAsync(CancellationToken cancellation)
    {
        var state = cluster.State;
        var status = new Wire.NodeStatus
        {
            Node = NodeAddress.Of(cluster.SelfAddress).ToString(),
            Database = database.Description,
            Overdue = health.Overdue,
            Members =
            {
                state.Members.Select(member => new Wire.Member
                {
                    Address = NodeAddress.Of(member.Address).ToString(),
                    Status = member.Status.Word(),
                    Reachable = !state.Unreachable.Contains(member),
                }),
            },
        };

        try
        {
            await database.ReadAsync(session => FillAsync(session, status), cancellation);
        }
        catch (Exception fault) when (Database.IsOutage(fault))
        {
            health.DatabaseFailed(fault);
        }

        if (health.NotReady is { } reason)
        {
            status.NotReady = reason;
        }

        return status;
    }

    private static async Task<Wire.NodeStatus> FillAsync(Session session, Wire.NodeStatus status)
    {
        status.Backlog = await Projection.BacklogAsync(session);
        status.Subjects = await SubjectTable.CountAsync(session);
        status.NextDue = (await ScheduleTable.UpcomingAsync(session, null, DateTimeOffset.MaxValue, 1))
            .FirstOrDefault()
            ?.ToWire();
        status.Sources.AddRange(await SourceTable.AllAsync(session));
        return status;
    }
}
