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

/// <summary>Takes the node's health once a second, and logs when it stops or starts being ready.</summary>
/// <param name="registration">Null on SQLite, where a node is alone and has no other clock to go by.</param>
internal sealed class HealthMonitor(Database database, MemberRegistration? registration, NodeContext node) : Poller
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
    private readonly ActorSystem _system = Context.System;
    private string? _reported;

    protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
    {
        try
        {
            await Task.Run(() => ExamineAsync(cancellation), cancellation).WaitAsync(Patience, cancellation);
            node.Health.DatabaseAnswered();
        }
        catch (Exception fault) when (Database.IsOutage(fault))
        {
            node.Health.DatabaseFailed(fault);
        }

        Report(node.Health.DatabaseTrouble ?? node.Health.ClockTrouble);
        return Interval;
    }

    private async Task ExamineAsync(CancellationToken cancellation)
    {
        (database as SqliteDatabase)?.EnsureRoom();
        if (registration is not null)
        {
            node.Health.DatabaseClockRead(await database.ReadAsync(MemberTable.ClockAsync, cancellation));
            if (await registration.SignAsync(Cluster.Get(_system), cancellation) is { } refusal)
            {
                _ = CoordinatedShutdown.Get(_system).Run(refusal);
            }
        }

        if (node.Health.DatabaseTrouble is not null)
        {
            // A full disk still answers reads, so only a write shows that the trouble is over.
            await database.WriteAsync(
                WriteLock.None,
                session => Meta.SetAsync(session, "write-probe", node.Clock.GetTimestamp()),
                cancellation
            );
        }

        node.Health.Sources = await database.ReadAsync(SourceTable.AllAsync, cancellation);
        (node.Health.Backlog, node.Health.Overdue) = await database.ReadAsync(
            async session =>
                (
                    await Projection.BacklogAsync(session),
                    await ScheduleTable.CountSubjectsDueAsync(session, node.Health.TrustedNow - Grace)
                ),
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
