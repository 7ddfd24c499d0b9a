using Dtr.Core.Accounts;
using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>Stores what one comparison found: the standings, the repairs, and how the job ended.</summary>
internal sealed class SyncResults(
    TargetSettings target,
    Database database,
    SyncKind kind,
    DriftReport report,
    TimeProvider clock
)
{
    private const int SubjectsPerTransaction = 2000;

    public SyncKind Kind => kind;

    public DriftReport Report => report;

    /// <param name="isStopped">The guard objects, so what was seen is kept and nothing is repaired.</param>
    public async Task StoreAsync(bool isStopped, CancellationToken cancellation)
    {
        // Links come first, since on a server that hides ids they are all that keeps a namesake from an account.
        var inOrder = report
            .Subjects.OrderBy(subject => subject.NewLink is null)
            .ThenBy(subject => subject.Newest.State.Active);
        foreach (var batch in inOrder.Chunk(SubjectsPerTransaction))
        {
            await database.WriteAsync(
                WriteLock.Delivery,
                session => StoreAsync(session, batch, isStopped),
                cancellation
            );
        }
    }

    public Task FinishAsync(SyncJob job, CancellationToken cancellation) =>
        database.WriteAsync(WriteLock.Delivery, session => FinishAsync(session, job), cancellation);

    // A catch-up takes everyone, so that each subject's history shows the target's confirmation. A doubt goes to the
    // outbox since that is where it is put before a person.
    private bool IsToDeliver(ComparedSubject subject) =>
        subject.Drift?.Action switch
        {
            null => kind.IsCatchUp(),
            DriftAction.Deactivate => kind != SyncKind.AfterUpgrade,
            DriftAction.NeedsPerson when subject.Standing is null => kind.RepairsAll()
                || (kind == SyncKind.Scheduled && !subject.Newest.State.Active),
            DriftAction.NeedsPerson => kind.RepairsAll() || !subject.HasWrites,
            _ => kind.RepairsAll(),
        };

    private async Task StoreAsync(Session session, ComparedSubject[] batch, bool isStopped)
    {
        var toDeliver = isStopped ? [] : Array.FindAll(batch, IsToDeliver);
        await StoreSightingsAsync(session, batch, [.. toDeliver]);

        var toEnable = toDeliver.Where(subject => subject.Drift?.Action == DriftAction.Reactivate);
        await StandingTable.ForgetEnabledAsync(
            session,
            target.Name,
            [.. toEnable.Select(subject => subject.Newest.Subject)]
        );

        var toDisable = toDeliver.Where(subject => target.HasBrake && subject.Drift?.Action == DriftAction.Deactivate);
        await BrakeTable.AddAsync(
            session,
            target.Name,
            [.. toDisable.Select(subject => SubjectVersion.Of(subject.Newest))],
            countedAt: null
        );

        await new Outbox(session, target, clock.GetUtcNow()).AddAsync(
            toDeliver.Column(subject => subject.Newest),
            evenIfDelivered: true
        );
    }

    // What a delivery has seen since the listing was made is newer, and stays.
    private async Task StoreSightingsAsync(Session session, ComparedSubject[] batch, HashSet<ComparedSubject> toDeliver)
    {
        var stored = await StandingTable.OfAsync(session, target.Name, batch.Column(subject => subject.Newest.Subject));
        var standings = new List<Standing>();
        var links = new Dictionary<string, AccountLink>();
        foreach (var subject in batch)
        {
            var earlier = stored.GetValueOrDefault(subject.Newest.Subject);
            var seen = subject.Standing?.After(earlier) ?? earlier;
            if (seen is null || earlier?.CheckedAt >= report.SeenAt)
            {
                continue;
            }

            var isLeft = !toDeliver.Contains(subject);
            var standing = seen with { Drift = isLeft ? subject.Drift : null };

            // A sync that the guard stopped has overruled nobody who disabled an account.
            var staysDisabled = isLeft && subject.Drift?.Action == DriftAction.Reactivate;
            standings.Add(staysDisabled ? standing with { EnabledVersion = earlier?.EnabledVersion ?? 0 } : standing);
            if (subject.NewLink is { } link)
            {
                links.Add(subject.Newest.Subject, link);
            }
        }

        await StandingTable.UpsertAsync(session, target.Name, standings);
        await AccountTable.AddWhereFreeAsync(session, target.Name, links);
    }

    private async Task FinishAsync(Session session, SyncJob job)
    {
        var row = await TargetTable.GetAsync(session, target.Name);
        if (!job.DryRun)
        {
            await RecordAsync(session, row, job);
        }

        // Another sync may have replaced this one meanwhile.
        if (kind.IsOperators() && row.Sync?.Id == job.Id)
        {
            await DriftTable.ReplaceAsync(session, target.Name, report.Drift);
            await TargetTable.SetSyncAsync(session, target.Name, job);
        }
    }

    private async Task RecordAsync(Session session, TargetRow row, SyncJob job)
    {
        var stops = string.Join(' ', job.Stops);
        if (job.Failure is not null)
        {
            await RecordFailureAsync(session, job.Failure);
            return;
        }

        await TargetTable.SetComparedAsync(session, target.Name, report.SeenAt, note: kind.RepairsAll() ? "" : stops);
        if (!kind.RepairsAll())
        {
            return;
        }

        if (job.Stops.Count > 0)
        {
            var waiting = row.CatchUp == CatchUp.AwaitsFirstSync ? CatchUp.AwaitsFirstSync : CatchUp.WaitsForPerson;
            await TargetTable.SetCatchUpAsync(session, target.Name, waiting, stops);
            return;
        }

        await TargetTable.SetCatchUpAsync(session, target.Name, CatchUp.Done, note: "");
        await TargetTable.SetBrakeAsync(session, target.Name, brakedAt: null);
        if (row.BrakedAt is not null)
        {
            await BrakeTable.StopCountingAsync(session, target.Name);
        }

        await OutboxTable.ReleaseWithheldAsync(session, target.Name);
    }

    // An operator is told of their own sync's failure.
    private Task RecordFailureAsync(Session session, string failure) =>
        kind switch
        {
            SyncKind.CatchUp => TargetTable.SetCatchUpAsync(session, target.Name, CatchUp.Due, failure),
            SyncKind.Scheduled or SyncKind.AfterUpgrade => TargetTable.SetComparedAsync(
                session,
                target.Name,
                at: null,
                $"Its accounts could not be listed: {failure}."
            ),
            _ => Task.CompletedTask,
        };
}
