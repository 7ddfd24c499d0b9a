using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Scim;

/// <summary>Runs a new target's catch-up and an operator's sync: a survey, the mass-change guard, and then rows in the outbox.</summary>
internal sealed class Synchroniser(
    TargetSettings target,
    ScimSettings scim,
    ScimClient client,
    Database database,
    MassChangeGuard guard,
    TimeProvider clock
)
{
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(5);

    /// <summary>Does the one job that the target's row asks for, if there is one. A job that a dead node left undone is simply asked for still.</summary>
    public async Task RunAsync(TargetRow row, CancellationToken cancellation)
    {
        var requested = row.Sync is { Done: false } ? row.Sync : null;
        if (requested is null && (row.CatchUp != CatchUp.Due || row.PausedUntil > clock.GetUtcNow()))
        {
            return;
        }

        var (job, survey) = (requested ?? new(), new DriftSurvey(target.Name, scim, client, database));
        try
        {
            await survey.RunAsync(cancellation);
            job = job with
            {
                Subjects = survey.Subjects.Count,
                Accounts = survey.Accounts,
                Stops = [.. Stops(survey, job)],
            };
            if (!job.DryRun && job.Stops.Count == 0)
            {
                await EnqueueAsync(survey, isCatchUp: row.CatchUp != CatchUp.Done, cancellation);
            }
        }
        catch (Exception fault) when (!Database.IsOutage(fault) && !cancellation.IsCancellationRequested)
        {
            job = job with { Failure = Text.Printable(fault.Message) };
        }

        job = job with { Done = true };
        await database.WriteAsync(
            WriteLock.Delivery,
            session => FinishAsync(session, job, survey, requested is not null),
            cancellation
        );
        await Task.Delay(
            job.Failure is not null && requested is null ? PauseAfterFailure : TimeSpan.Zero,
            clock,
            cancellation
        );
    }

    private IEnumerable<string> Stops(DriftSurvey survey, SyncJob job)
    {
        if (guard.Stops(survey.Deactivations, survey.Active, job.AllowDeactivations))
        {
            yield return Stop("disable", survey.Deactivations, "--allow-deactivations");
        }

        if (guard.Stops(survey.Reactivations, survey.Active, job.AllowReactivations))
        {
            yield return Stop("enable", survey.Reactivations, "--allow-reactivations");
        }

        string Stop(string what, int accounts, string flag) =>
            $"It would {what} {accounts:N0} accounts, and {survey.Active:N0} are active. Nothing was applied. See which with dtr targets sync {target.Name} --dry-run; if it is right, run it with {flag} {accounts}.";
    }

    // A catch-up takes everyone, so that each subject's history shows the target's confirmation.
    private async Task EnqueueAsync(DriftSurvey survey, bool isCatchUp, CancellationToken cancellation)
    {
        foreach (
            var batch in survey
                .Subjects.Where(subject => isCatchUp || subject.Differs)
                .Select(subject => subject.Change)
                .OrderBy(change => change.State.Active)
                .Chunk(2000)
        )
        {
            await database.WriteAsync(
                WriteLock.Delivery,
                session => new Outbox(session, target, clock.GetUtcNow()).AddAsync(batch, evenIfDelivered: true),
                cancellation
            );
        }
    }

    private async Task FinishAsync(Session session, SyncJob job, DriftSurvey survey, bool wasRequested)
    {
        if (!job.DryRun && !(job.Failure is not null && wasRequested))
        {
            var state =
                job.Failure is not null ? CatchUp.Due
                : job.Stops.Count > 0 ? CatchUp.WaitsForPerson
                : CatchUp.Done;
            await TargetTable.SetCatchUpAsync(session, target.Name, state, job.Failure ?? string.Join(' ', job.Stops));
        }

        if (wasRequested && (await TargetTable.GetAsync(session, target.Name)).Sync?.Id == job.Id)
        {
            await TargetTable.ReplaceDriftAsync(session, target.Name, survey.Drift);
            await TargetTable.SetSyncAsync(session, target.Name, job);
        }
    }
}
