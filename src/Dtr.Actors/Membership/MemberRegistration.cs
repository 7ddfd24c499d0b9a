using Akka.Actor;
using Akka.Cluster;
using Dtr.Protocol.Remoting;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;

namespace Dtr.Actors.Membership;

/// <summary>The node has been shut down because an older cluster uses its database.</summary>
internal sealed class NodeRefused(string why) : CoordinatedShutdown.Reason
{
    public string Why => why;

    public override int ExitCode => 2;
}

/// <summary>This node's line in PostgreSQL's table of members, by which one database keeps to one cluster.</summary>
internal sealed class MemberRegistration(Database database, TimeProvider clock)
{
    private static readonly TimeSpan TimeToStart = TimeSpan.FromSeconds(20);

    // Longer than it takes for a new member to be known to all, or for a downed one to stop.
    private static readonly TimeSpan RivalPatience = TimeSpan.FromSeconds(20);

    private readonly string _incarnation = Guid.NewGuid().ToString("N");
    private long? _rivalSince;

    public static string TakenBy(MemberRow other) =>
        $"Another cluster is using this database, with a node at {other.Address}. Add that node to --join, or give this one a database of its own.";

    /// <summary>Takes the right to start the cluster if nobody uses the database. Otherwise returns those who do.</summary>
    public Task<List<MemberRow>> TryFoundAsync(NodeAddress self, CancellationToken cancellation) =>
        database.WriteAsync(
            WriteLock.Membership,
            async session =>
            {
                var live = await MemberTable.LiveAsync(session);
                if (live.Count == 0)
                {
                    await MemberTable.SignAsync(session, _incarnation, self.ToString(), TimeToStart);
                }

                return live;
            },
            cancellation
        );

    /// <summary>
    /// Renews this node's line. Lines lapse during a database outage, so a second cluster can still form at the end of one.
    /// Then the younger of the two is refused.
    /// </summary>
    public async Task<NodeRefused?> SignAsync(Cluster cluster, CancellationToken cancellation)
    {
        if (cluster.SelfMember.Status is not (MemberStatus.Up or MemberStatus.Leaving))
        {
            return null;
        }

        var live = await database.WriteAsync(
            WriteLock.None,
            async session =>
            {
                await MemberTable.SignAsync(session, _incarnation, NodeAddress.Of(cluster.SelfAddress).ToString());
                return await MemberTable.LiveAsync(session);
            },
            cancellation
        );
        var fellows = cluster
            .State.Members.Where(member => member.Address != cluster.SelfAddress)
            .Select(member => NodeAddress.Of(member.Address).ToString());
        var eldestIsOurs =
            live is not [var eldest, ..] || eldest.Incarnation == _incarnation || fellows.Contains(eldest.Address);
        _rivalSince = eldestIsOurs ? null : _rivalSince ?? clock.GetTimestamp();
        return _rivalSince is { } since && clock.GetElapsedTime(since) > RivalPatience ? new(TakenBy(live[0])) : null;
    }

    /// <summary>Lets a successor start at once. A line that cannot be removed lapses by itself.</summary>
    public async Task SignOffAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        Task signOff = database.WriteAsync(
            WriteLock.None,
            session => MemberTable.SignOffAsync(session, _incarnation),
            patience.Token
        );
        await signOff.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
