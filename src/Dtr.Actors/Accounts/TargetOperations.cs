using Dtr.Actors.Requests;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Accounts;

/// <summary>Reports on targets and steers them, all through the database, so that any node can answer.</summary>
internal sealed class TargetOperations(
    Ingress ingress,
    Database database,
    Projection projection,
    IReadOnlyList<TargetSettings> targets
)
{
    private const int DriftPageRows = 2000;

    private readonly TargetStatusReader _statuses = new(database, targets);

    /// <summary>What <see cref="TargetStatus.Type"/> can be.</summary>
    public static IEnumerable<string> Types => TargetKind.AllWords.Append(TargetStatus.RemovedType);

    public Task<IReadOnlyList<TargetStatus>> ListAsync(CancellationToken cancellation) =>
        ingress.QueryAsync(ReadStatusesAsync, cancellation);

    /// <summary>Resumes a target and makes its failures due at once. Returns every target as it then stands.</summary>
    public Task<IReadOnlyList<TargetStatus>> RetryAsync(string name, CancellationToken cancellation) =>
        ingress.QueryAsync(
            async deadline =>
            {
                var target = targets.Named(name);
                await database.WriteAsync(WriteLock.Delivery, session => ResumeAsync(session, target.Name), deadline);
                return await ReadStatusesAsync(deadline);
            },
            cancellation
        );

    /// <summary>Gives the backlog of a target that the settings no longer name to one that they do.</summary>
    public Task<IReadOnlyList<TargetStatus>> MoveAsync(string from, string to, CancellationToken cancellation) =>
        ChangeRemovedAsync(from, session => MoveAsync(session, from, targets.Named(to)), cancellation);

    /// <summary>Gives up the backlog and the links of a target that the settings no longer name.</summary>
    public Task<IReadOnlyList<TargetStatus>> DropAsync(string name, CancellationToken cancellation) =>
        ChangeRemovedAsync(name, session => RemovedTargets.DropAsync(session, name), cancellation);

    /// <summary>Leaves the job for the deliverer, in place of any other. Asking twice starts it once.</summary>
    public Task<SyncProgress> StartSyncAsync(string name, SyncJob job, CancellationToken cancellation) =>
        ingress.QueryAsync(
            deadline =>
            {
                var target = targets.NamedWithAccounts(name);
                return database.WriteAsync(WriteLock.Delivery, session => StartAsync(session, target, job), deadline);
            },
            cancellation
        );

    /// <param name="after">Where the page of drift starts.</param>
    public Task<SyncProgress> GetSyncAsync(string name, long jobId, string after, CancellationToken cancellation) =>
        ingress.QueryAsync(
            deadline =>
            {
                var target = targets.NamedWithAccounts(name);
                Arguments.CheckPosition(after);
                return database.ReadAsync(session => ProgressAsync(session, target, jobId, after), deadline);
            },
            cancellation
        );

    private static async Task MoveAsync(Session session, string from, TargetSettings to)
    {
        if (!to.Connector.HasAccounts && await AccountTable.HasAnyAsync(session, from))
        {
            throw new DtrException(
                $"{Text.Quote(from)} has accounts, and {Text.Quote(to.Name)} could not disable them. "
                    + "Move it to a target with accounts, or give it up with dtr targets drop."
            );
        }

        var old = await TargetTable.GetAsync(session, from);
        await RemovedTargets.MoveBacklogAsync(session, from, to.Name);
        if (old.Fingerprint == to.Fingerprint)
        {
            await RemovedTargets.CopyAccountsAsync(session, from, to.Name);
        }

        // The same server under a new name has caught up as far as it had under the old.
        if (old.Fingerprint == to.Fingerprint && old.CatchUp == CatchUp.Done)
        {
            await TargetTable.SetCatchUpAsync(session, to.Name, CatchUp.Done, note: "");
        }

        // Until then its own catch-up releases what was withheld, under the guard.
        var moved = await TargetTable.GetAsync(session, to.Name);
        if (moved.CatchUp == CatchUp.Done)
        {
            await OutboxTable.ReleaseWithheldAsync(session, to.Name);
        }

        if (old.BrakedAt is not null && to.HasBrake)
        {
            await TargetTable.SetBrakeAsync(session, to.Name, old.BrakedAt);
        }

        await RemovedTargets.DropAsync(session, from);
    }

    private static async Task ResumeAsync(Session session, string target)
    {
        await OutboxTable.RetryAsync(session, target, Priority.FailedDeactivation, exceptForPerson: false);
        await OutboxTable.RetryAsync(session, target, Priority.FailedOther, exceptForPerson: false);
        await TargetTable.ResumeAsync(session, target);
    }

    private static async Task<SyncProgress> StartAsync(Session session, TargetSettings target, SyncJob job)
    {
        var row = await TargetTable.GetAsync(session, target.Name);
        if (row.Sync?.Id != job.Id)
        {
            await TargetTable.SetSyncAsync(session, target.Name, job);
        }

        return await ProgressAsync(session, target, job.Id, after: "");
    }

    private static async Task<SyncProgress> ProgressAsync(
        Session session,
        TargetSettings target,
        long jobId,
        string after
    )
    {
        var row = await TargetTable.GetAsync(session, target.Name);
        if (row.Sync is not { } job || job.Id != jobId)
        {
            throw new DtrException("Another sync of this target has replaced this one.");
        }

        var drift = job.Done ? await DriftTable.AfterAsync(session, target.Name, after, DriftPageRows) : [];
        var next = drift.Count == DriftPageRows ? drift[^1].Subject : null;
        return new SyncProgress(job, new Page<Drift>(drift, next));
    }

    private Task<IReadOnlyList<TargetStatus>> ChangeRemovedAsync(
        string name,
        Func<Session, Task> change,
        CancellationToken cancellation
    ) =>
        ingress.QueryAsync(
            async deadline =>
            {
                await database.WriteAsync(
                    WriteLock.Delivery,
                    async session =>
                    {
                        await RequireRemovedAsync(session, name);
                        await change(session);
                    },
                    deadline
                );
                return await ReadStatusesAsync(deadline);
            },
            cancellation
        );

    private async Task RequireRemovedAsync(Session session, string name)
    {
        if (targets.Any(target => target.Name == name))
        {
            throw new DtrException(
                $"The settings still name {Text.Quote(name)}. Take it out of dtr.targets on every node first."
            );
        }

        if (!(await TargetTable.NamesAsync(session)).Contains(name))
        {
            throw new DtrException($"There is no removed target {Text.Quote(name)}. dtr targets lists them.");
        }
    }

    private async Task<IReadOnlyList<TargetStatus>> ReadStatusesAsync(CancellationToken deadline)
    {
        await projection.CatchUpAsync(deadline);
        return await _statuses.ReadAsync(deadline);
    }
}
