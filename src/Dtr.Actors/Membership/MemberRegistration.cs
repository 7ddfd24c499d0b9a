using Akka.Cluster;
using Dtr.Protocol.Remoting;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;

namespace Dtr.Actors.Membership;

/// <summary>This node's row in PostgreSQL's table of members, by which one database keeps to one cluster.</summary>
internal sealed class MemberRegistration(Database database, TimeProvider clock)
{
    private static readonly TimeSpan LongestRemoval = TimeSpan.FromSeconds(2);

    // Longer than it takes for a new member to be known to all, or for a downed one to stop.
    private static readonly TimeSpan LongestRivalry = TimeSpan.FromSeconds(20);

    private readonly string _incarnation = Guid.NewGuid().ToString("N");
    private long? _rivalSince;

    public static string TakenBy(MemberRow other) =>
        $"Another cluster is using this database, with a node at {other.Address}. "
        + "Add that node to --join, or give this one a database of its own.";

    /// <summary>
    /// Takes the right to start the cluster if nobody uses the database. Otherwise returns those who do.
    /// </summary>
    public Task<List<MemberRow>> TryClaimDatabaseAsync(NodeAddress self, CancellationToken cancellation) =>
        database.WriteAsync(
            WriteLock.Membership,
            async session =>
            {
                await MemberTable.RemoveMisdatedAsync(session);
                var live = await MemberTable.LiveAsync(session);
                if (live.Count == 0)
                {
                    await MemberTable.RenewAsync(session, _incarnation, self.ToString(), MemberTable.TimeToStart);
                }

                return live;
            },
            cancellation
        );

    /// <summary>
    /// Renews this node's row. Rows lapse during a database outage, so a second cluster can still form at the end of
    /// one. Then the younger of the two is refused.
    /// </summary>
    public async Task<NodeRefused?> RenewAsync(Cluster cluster, CancellationToken cancellation)
    {
        if (cluster.SelfMember.Status is not (MemberStatus.Up or MemberStatus.Leaving))
        {
            return null;
        }

        var live = await database.WriteAsync(
            WriteLock.None,
            async session =>
            {
                await MemberTable.RenewAsync(session, _incarnation, NodeAddress.Of(cluster.SelfAddress).ToString());
                await MemberTable.RemoveMisdatedAsync(session);
                return await MemberTable.LiveAsync(session);
            },
            cancellation
        );
        if (live is not [var eldest, ..] || IsOfThisCluster(eldest, cluster))
        {
            _rivalSince = null;
            return null;
        }

        _rivalSince ??= clock.GetTimestamp();
        return clock.GetElapsedTime(_rivalSince.Value) > LongestRivalry ? new NodeRefused(TakenBy(eldest)) : null;
    }

    /// <summary>Lets a successor start at once. A row that cannot be removed lapses by itself.</summary>
    public async Task RemoveAsync()
    {
        using var deadline = new CancellationTokenSource(LongestRemoval);
        var removal = database.WriteAsync(
            WriteLock.None,
            session => MemberTable.RemoveAsync(session, _incarnation),
            deadline.Token
        );
        await removal.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private bool IsOfThisCluster(MemberRow row, Cluster cluster)
    {
        var peers = cluster.State.Members.Where(member => member.Address != cluster.SelfAddress);
        return row.Incarnation == _incarnation
            || peers.Any(peer => NodeAddress.Of(peer.Address).ToString() == row.Address);
    }
}
