using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Dtr.Actors.Hosting;
using Dtr.Actors.Membership;
using Dtr.Storage.Databases;
using Dtr.Storage.Imports;
using Dtr.Storage.Operations;
using Dtr.Storage.Schema;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Health;

/// <summary>Checks the node's health once a second, and logs when it stops or starts being ready.</summary>
/// <param name="registration">Null on SQLite, where a node is alone and has no other clock to go by.</param>
internal sealed class HealthMonitor(Database database, MemberRegistration? registration, NodeContext node) : Poller
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan OverdueAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestCheck = TimeSpan.FromSeconds(5);

    private readonly ActorSystem _system = Context.System;
    private string? _reported;

    protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
    {
        try
        {
            var check = Task.Run(() => CheckAsync(cancellation), cancellation);
            await check.WaitAsync(LongestCheck, cancellation);
            node.Health.DatabaseAnswered();
        }
        catch (Exception fault) when (Database.IsOutage(fault))
        {
            node.Health.DatabaseFailed(fault);
        }

        Report(node.Health.DatabaseTrouble ?? node.Health.ClockTrouble);
        return Interval;
    }

    private async Task CheckAsync(CancellationToken cancellation)
    {
        if (database is SqliteDatabase sqlite)
        {
            sqlite.EnsureRoom();
        }

        if (registration is not null)
        {
            await CheckMembershipAsync(registration, cancellation);
        }

        if (node.Health.DatabaseTrouble is not null)
        {
            // A full disk still answers reads, so only a write shows that the trouble is over.
            await database.WriteAsync(WriteLock.None, WriteProbeAsync, cancellation);
        }

        await ReadFiguresAsync(cancellation);
    }

    private async Task CheckMembershipAsync(MemberRegistration member, CancellationToken cancellation)
    {
        var databaseTime = await database.ReadAsync(MemberTable.ClockAsync, cancellation);
        node.Health.DatabaseClockRead(databaseTime);

        if (await member.RenewAsync(Cluster.Get(_system), cancellation) is { } refusal)
        {
            _ = CoordinatedShutdown.Get(_system).Run(refusal);
        }
    }

    private Task WriteProbeAsync(Session session) =>
        MetaTable.SetAsync(session, "write-probe", node.Clock.GetTimestamp());

    private async Task ReadFiguresAsync(CancellationToken cancellation)
    {
        var dueBy = node.Health.TrustedNow - OverdueAfter;
        node.Health.Imports = await database.ReadAsync(SourceTable.AllAsync, cancellation);
        node.Health.Backlog = await database.ReadAsync(PendingTable.CountAsync, cancellation);
        node.Health.Overdue = await database.ReadAsync(
            session => ScheduleTable.CountSubjectsDueAsync(session, dueBy),
            cancellation
        );
    }

    private void Report(string? trouble)
    {
        if (trouble is not null && _reported is null)
        {
            Log.Warning("Not ready: {0}", trouble);
        }
        else if (trouble is null && _reported is not null)
        {
            Log.Warning("Ready again");
        }

        _reported = trouble;
    }
}
