using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Provisioning.Accounts;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Runs each comparison of a target's accounts with their subjects: a survey, the mass-change guard, and then rows in
/// the outbox. The target's row asks for the job, so one that a dead node left undone is simply asked for still.
/// </summary>
internal sealed class Synchroniser(AccountTarget target, Database database, MassChangeGuard guard)
{
    // A job that an outage cuts short starts again, once the database answers. One that is cut short every time has
    // a fault of its own, such as a query that always runs out of time.
    private const int MostInterruptions = 2;

    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PauseAfterFailedCheck = TimeSpan.FromMinutes(1);

    // While the brake is on, any deactivation needs an operator's word.
    private static readonly MassChangeGuard WhileBraked = new(Percent: 0, People: 0);

    private Task _job = Task.CompletedTask;
    private int _interruptions;
    private DateTimeOffset _nextCheckNotBefore;

    private string Name => target.Settings.Name;

    private DateTimeOffset Now => target.Clock.GetUtcNow();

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
        _job = KindOf(row) is null ? Task.CompletedTask : Task.Run(() => RunAsync(stopping), CancellationToken.None);
        lastJob.GetAwaiter().GetResult();
    }

    /// <summary>Null if no job is due.</summary>
    private SyncKind? KindOf(TargetRow row)
    {
        if (row.Sync is { Done: false })
        {
            return row.CatchUp == CatchUp.Done ? SyncKind.Operator : SyncKind.OperatorsCatchUp;
        }

        if (row.IsPausedAt(Now))
        {
            return null;
        }

        if (row.CatchUp == CatchUp.Due)
        {
            return SyncKind.CatchUp;
        }

        if (row.CatchUp != CatchUp.Done || Now < _nextCheckNotBefore)
        {
            return null;
        }

        if (target.Settings.SyncEvery is { } every)
        {
            return row.ComparedAt is null || Now - row.ComparedAt >= every ? SyncKind.Scheduled : null;
        }

        return row.ComparedAt is null ? SyncKind.AfterUpgrade : null;
    }

    private async Task RunAsync(CancellationToken cancellation)
    {
        // The row is read again, since the job that it showed may have ended a moment ago.
        var row = await database.ReadAsync(session => TargetTable.GetAsync(session, Name), cancellation);
        if (KindOf(row) is not { } kind)
        {
            return;
        }

        var report = new DriftReport(target.Connector.Policy, seenAt: Now);
        var results = new SyncResults(target.Settings, database, kind, report, target.Clock);
        var asked = kind.IsOperators() && row.Sync is { } requested ? requested : new SyncJob();
        var job = await ExecuteAsync(asked, results, isBraked: row.IsBraked(target.Settings.HasBrake), cancellation);
        await results.FinishAsync(job, cancellation);

        // It is still due, and would start again at once.
        if (job.Failure is not null && kind == SyncKind.CatchUp)
        {
            await Task.Delay(PauseAfterFailure, target.Clock, cancellation);
        }
        else if (job.Failure is not null && !kind.IsOperators())
        {
            _nextCheckNotBefore =
                Now + new[] { PauseAfterFailedCheck, target.Settings.SyncEvery ?? PauseAfterFailedCheck }.Min();
        }
    }

    /// <summary>Fills the report, and acts on it as far as the job and the guard allow. Returns the job as it ended.</summary>
    private async Task<SyncJob> ExecuteAsync(
        SyncJob job,
        SyncResults results,
        bool isBraked,
        CancellationToken cancellation
    )
    {
        try
        {
            var report = results.Report;
            var accounts = await new Survey(target, database, results.Kind.IsOperators(), cancellation).FillAsync(
                report
            );
            job = job with
            {
                Subjects = report.Subjects.Count,
                Accounts = accounts,
                Stops = Stops(results, job, isBraked),
            };
            if (!job.DryRun)
            {
                await results.StoreAsync(isStopped: job.Stops.Count > 0, cancellation);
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

    /// <summary>What the mass-change guard objects to.</summary>
    private List<string> Stops(SyncResults results, SyncJob job, bool isBraked)
    {
        var report = results.Report;
        var stops = new List<string>();
        var disables = results.Kind != SyncKind.AfterUpgrade;
        var exitGuard = isBraked ? WhileBraked : guard;
        if (disables && exitGuard.Stops(report.Deactivations, report.ActiveAccounts, job.AllowDeactivations))
        {
            stops.Add(Explain("disable", report.Deactivations, "--allow-deactivations"));
        }

        if (
            results.Kind.RepairsAll()
            && guard.Stops(report.Reactivations, report.ActiveAccounts, job.AllowReactivations)
        )
        {
            stops.Add(Explain("enable", report.Reactivations, "--allow-reactivations"));
        }

        return stops;

        string Explain(string verb, int accounts, string flag) =>
            $"It would {verb} {Text.Count(accounts, "account")}, and {report.ActiveAccounts:N0} are active. Nothing was applied. "
            + $"See which with dtr targets sync {Name} --dry-run; "
            + $"if it is right, run it with {flag} {accounts}.";
    }
}
