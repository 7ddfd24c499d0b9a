using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Runs a new target's catch-up and an operator's sync: a comparison, the mass-change guard, and then rows in the
/// outbox. The target's row asks for the job, so one that a dead node left undone is simply asked for still.
/// </summary>
internal sealed class Synchroniser(
    TargetSettings target,
    IAccountConnector connector,
    Database database,
    MassChangeGuard guard,
    TimeProvider clock
)
{
    private const int PageSubjects = 1000;
    private const int SubjectsPerTransaction = 2000;

    // A job that an outage cuts short starts again, once the database answers. One that is cut short every time has
    // a fault of its own, such as a query that always runs out of time.
    private const int MostInterruptions = 2;

    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(5);

    private Task _job = Task.CompletedTask;
    private int _interruptions;

    /// <summary>
    /// Starts the job that the row asks for in the background, unless one is running.
    /// If the last one ended in an exception, such as for an outage of the database, that is thrown here, once.
    /// </summary>
    public void StartIfAsked(TargetRow row, CancellationToken stopping)
    {
        if (!_job.IsCompleted)
        {
            return;
        }

        var lastJob = _job;
        var isAsked = row.Sync is { Done: false } || row.CatchUp == CatchUp.Due;
        _job = isAsked ? Task.Run(() => RunAsync(stopping), CancellationToken.None) : Task.CompletedTask;
        lastJob.GetAwaiter().GetResult();
    }

    private async Task RunAsync(CancellationToken cancellation)
    {
        // The row is read again, since the job that it showed may have ended a moment ago.
        var row = await database.ReadAsync(session => TargetTable.GetAsync(session, target.Name), cancellation);
        if (row.Sync is { Done: false } requested)
        {
            await SyncAsync(requested, isCatchUp: row.CatchUp != CatchUp.Done, cancellation);
        }
        else if (row.CatchUp == CatchUp.Due && !row.IsPausedAt(clock.GetUtcNow()))
        {
            await CatchUpAsync(cancellation);
        }
    }

    /// <param name="isCatchUp">The target has not caught up yet, so this sync does that too.</param>
    private async Task SyncAsync(SyncJob requested, bool isCatchUp, CancellationToken cancellation)
    {
        var report = new DriftReport();
        var job = await ExecuteAsync(requested, report, isCatchUp, cancellation);
        await database.WriteAsync(WriteLock.Delivery, session => FinishSyncAsync(session, job, report), cancellation);
    }

    private async Task CatchUpAsync(CancellationToken cancellation)
    {
        var job = await ExecuteAsync(new SyncJob(), new DriftReport(), isCatchUp: true, cancellation);
        await database.WriteAsync(WriteLock.Delivery, session => RecordCatchUpAsync(session, job), cancellation);

        // It is still due, and would start again at once.
        if (job.Failure is not null)
        {
            await Task.Delay(PauseAfterFailure, clock, cancellation);
        }
    }

    /// <summary>Fills the report, and acts on it if the job and the guard allow. Returns the job as it ended.</summary>
    private async Task<SyncJob> ExecuteAsync(
        SyncJob job,
        DriftReport report,
        bool isCatchUp,
        CancellationToken cancellation
    )
    {
        try
        {
            var accounts = await connector.ListAccountsAsync(cancellation);
            await CompareAsync(accounts, report, cancellation);
            job = job with { Subjects = report.Subjects.Count, Accounts = accounts.Count, Stops = Stops(report, job) };
            if (!job.DryRun && job.Stops.Count == 0)
            {
                await EnqueueAsync(report, isCatchUp, cancellation);
            }
        }
        catch (Exception fault) when (DatabaseFaults.IsOutage(fault) && _interruptions < MostInterruptions)
        {
            _interruptions++;
            throw;
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            job = job with { Failure = Text.Printable(fault.Message) };
        }

        _interruptions = 0;
        return job with { Done = true };
    }

    /// <summary>Compares every subject that has announced a change with the accounts.</summary>
    private async Task CompareAsync(List<Account> accounts, DriftReport report, CancellationToken cancellation)
    {
        var detector = new DriftDetector(connector.Policy, accounts);
        await new Projection(database).CatchUpAsync(cancellation);

        var after = "";
        while (after is not null)
        {
            var page = await database.ReadAsync(session => ReadSubjectsAsync(session, after), cancellation);
            foreach (var changes in page.Items)
            {
                detector.Compare(changes, report);
            }

            after = page.Next;
        }
    }

    private async Task<Page<SubjectChanges>> ReadSubjectsAsync(Session session, string after)
    {
        var subjects = await SubjectTable.AfterAsync(session, after, PageSubjects);
        var links = await AccountTable.OfAsync(session, target.Name, subjects);
        var fromTheStart = subjects.ConvertAll(subject => new SubjectVersion(subject, Version: 0));
        var histories = await ChangeTable.OfAsync(session, fromTheStart);

        var items = histories.Select(history => new SubjectChanges([.. history], links.GetValueOrDefault(history.Key)));
        return new Page<SubjectChanges>([.. items], Next: subjects.LastOrDefault());
    }

    /// <summary>What the mass-change guard objects to.</summary>
    private List<string> Stops(DriftReport report, SyncJob job)
    {
        var stops = new List<string>();
        if (guard.Stops(report.Deactivations, report.ActiveAccounts, job.AllowDeactivations))
        {
            stops.Add(Explain("disable", report.Deactivations, "--allow-deactivations"));
        }

        if (guard.Stops(report.Reactivations, report.ActiveAccounts, job.AllowReactivations))
        {
            stops.Add(Explain("enable", report.Reactivations, "--allow-reactivations"));
        }

        return stops;

        string Explain(string verb, int accounts, string flag) =>
            $"It would {verb} {accounts:N0} accounts, and {report.ActiveAccounts:N0} are active. Nothing was applied. "
            + $"See which with dtr targets sync {target.Name} --dry-run; "
            + $"if it is right, run it with {flag} {accounts}.";
    }

    // A catch-up takes everyone, so that each subject's history shows the target's confirmation.
    private async Task EnqueueAsync(DriftReport report, bool isCatchUp, CancellationToken cancellation)
    {
        var leaversFirst = report
            .Subjects.Where(subject => isCatchUp || subject.HasDrift)
            .Select(subject => subject.Newest)
            .OrderBy(change => change.State.Active);
        foreach (var batch in leaversFirst.Chunk(SubjectsPerTransaction))
        {
            await database.WriteAsync(
                WriteLock.Delivery,
                session => new Outbox(session, target, clock.GetUtcNow()).AddAsync(batch, evenIfDelivered: true),
                cancellation
            );
        }
    }

    private async Task FinishSyncAsync(Session session, SyncJob job, DriftReport report)
    {
        if (!job.DryRun && job.Failure is null)
        {
            await RecordCatchUpAsync(session, job);
        }

        // Another sync may have replaced this one meanwhile.
        var row = await TargetTable.GetAsync(session, target.Name);
        if (row.Sync?.Id == job.Id)
        {
            await DriftTable.ReplaceAsync(session, target.Name, report.Drift);
            await TargetTable.SetSyncAsync(session, target.Name, job);
        }
    }

    private Task RecordCatchUpAsync(Session session, SyncJob job)
    {
        if (job.Failure is not null)
        {
            return TargetTable.SetCatchUpAsync(session, target.Name, CatchUp.Due, job.Failure);
        }

        var state = job.Stops.Count > 0 ? CatchUp.WaitsForPerson : CatchUp.Done;
        return TargetTable.SetCatchUpAsync(session, target.Name, state, string.Join(' ', job.Stops));
    }
}
