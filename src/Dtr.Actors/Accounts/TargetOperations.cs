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
    public static IEnumerable<string> Types => TargetKind.AllWords;

    public Task<IReadOnlyList<TargetStatus>> ListAsync(CancellationToken cancellation) =>
        ingress.QueryAsync(ReadStatusesAsync, cancellation);

    /// <summary>Resumes a target and makes its failures due at once. Returns every target as it then stands.</summary>
    public Task<IReadOnlyList<TargetStatus>> RetryAsync(string name, CancellationToken cancellation) =>
        ingress.QueryAsync(
            async deadline =>
            {
                var target = Named(name);
                await database.WriteAsync(WriteLock.Delivery, session => ResumeAsync(session, target.Name), deadline);
                return await ReadStatusesAsync(deadline);
            },
            cancellation
        );

    /// <summary>Leaves the job for the deliverer, in place of any other. Asking twice starts it once.</summary>
    public Task<SyncProgress> StartSyncAsync(string name, SyncJob job, CancellationToken cancellation) =>
        ingress.QueryAsync(
            deadline =>
            {
                var target = NamedWithAccounts(name);
                return database.WriteAsync(WriteLock.Delivery, session => StartAsync(session, target, job), deadline);
            },
            cancellation
        );

    /// <param name="after">Where the page of drift starts.</param>
    public Task<SyncProgress> GetSyncAsync(string name, long jobId, string after, CancellationToken cancellation) =>
        ingress.QueryAsync(
            deadline =>
            {
                var target = NamedWithAccounts(name);
                Arguments.CheckPosition(after);
                return database.ReadAsync(session => ProgressAsync(session, target, jobId, after), deadline);
            },
            cancellation
        );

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

    private async Task<IReadOnlyList<TargetStatus>> ReadStatusesAsync(CancellationToken deadline)
    {
        await projection.CatchUpAsync(deadline);
        return await _statuses.ReadAsync(deadline);
    }

    private TargetSettings Named(string name)
    {
        if (targets.FirstOrDefault(target => target.Name == name) is { } found)
        {
            return found;
        }

        var wayOut =
            targets.Count == 0
                ? "Add one under dtr.targets, in the node's --config file"
                : $"There is: {string.Join(", ", targets.Select(target => target.Name))}";
        throw new DtrException($"There is no target {Text.Quote(name)}. {wayOut}.");
    }

    private TargetSettings NamedWithAccounts(string name)
    {
        var target = Named(name);
        if (!target.Connector.HasAccounts)
        {
            throw new DtrException(
                $"{Text.Quote(target.Name)} is a {target.Kind.Word}, which has no accounts to compare."
            );
        }

        return target;
    }
}
