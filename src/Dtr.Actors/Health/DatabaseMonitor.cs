using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Dtr.Actors.Hosting;
using Dtr.Actors.Membership;
using Dtr.Storage.Databases;
using Dtr.Storage.Imports;
using Dtr.Storage.Operations;
using Dtr.Storage.Schema;
using Dtr.Storage.Sources;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Health;

/// <summary>
/// Once a second, checks that the database works and has lost nothing, and reads the figures of health.
/// </summary>
/// <param name="database">With connections that no query can use up.</param>
/// <param name="registration">Null on SQLite, where a node is alone and has no other clock to go by.</param>
internal sealed class DatabaseMonitor(Database database, MemberRegistration? registration, NodeContext node) : Poller
{
    private const int SetAsideNamed = 20;

    // Enough to need new pages in the table and its indexes, where one row would still find room in a full tablespace.
    private const int RowsOfLargeTrial = 500;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestCheck = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan OverdueAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan TrialInterval = TimeSpan.FromSeconds(10);

    // A worker gives up waiting for a lock now and then, and waits again a moment later.
    private static readonly TimeSpan BlockerMemory = TimeSpan.FromSeconds(4);

    private readonly ActorSystem _system = Context.System;
    private readonly NodeHealth _health = node.Health;
    private readonly long _startedAt = node.Clock.GetTimestamp();
    private readonly PendingAge _pendingAge = new();
    private TimeSpan _lastTrial;
    private TimeSpan _blockerSeen;

    private TimeSpan Uptime => node.Clock.GetElapsedTime(_startedAt);

    protected override async Task<TimeSpan> RoundAsync(CancellationToken cancellation)
    {
        try
        {
            await CheckAsync();
            _health.DatabaseAnswered();
        }
        catch (Exception fault) when (DatabaseFaults.IsFromDatabase(fault) || fault is OperationCanceledException)
        {
            _health.DatabaseFailed(fault);
            database.DropPooledConnections();
        }

        return Interval;
    }

    /// <summary>The driver can take several seconds more to give up, and the node should not wait for that.</summary>
    private static async Task<T> InTimeAsync<T>(Func<CancellationToken, Task<T>> work)
    {
        using var deadline = new CancellationTokenSource(LongestCheck);
        var token = deadline.Token;
        return await Task.Run(() => work(token), token).WaitAsync(token);
    }

    private static Task<bool> InTimeAsync(Func<CancellationToken, Task> work) =>
        InTimeAsync(async token =>
        {
            await work(token);
            return true;
        });

    private Task<T> ReadAsync<T>(Func<Session, Task<T>> read) => InTimeAsync(token => database.ReadAsync(read, token));

    private Task<bool> WriteAsync(Func<Session, Task> write) =>
        InTimeAsync(token => database.WriteAsync(WriteLock.None, write, token));

    private async Task CheckAsync()
    {
        if (database is SqliteDatabase sqlite)
        {
            sqlite.EnsureRoom();
        }

        if (registration is not null)
        {
            // First, since a silent session may hold a lock that the other checks need.
            await CheckBackendsAsync();
            await CheckMembershipAsync(registration);
        }

        if (_health.StorageTrouble is not null)
        {
            // A full disk still answers reads, so only a commit shows that the trouble is over.
            await WriteAsync(session => MetaTable.SetAsync(session, "write-probe", node.Clock.GetTimestamp()));
        }

        await TryJournalAsync();
        await CheckForLostCommitsAsync();
        await ListDamageAsync();
        await TryToReadFiguresAsync();
    }

    private async Task CheckBackendsAsync()
    {
        foreach (var backend in await ReadAsync(Backends.EndSilentAsync))
        {
            Log.Warning("Ended PostgreSQL's process {0}: its node went silent in a transaction", backend.ProcessId);
        }

        if (await ReadAsync(Backends.BlockerAsync) is { } blocker)
        {
            _health.Blocker = blocker;
            _blockerSeen = Uptime;
        }
        else if (Uptime - _blockerSeen > BlockerMemory)
        {
            _health.Blocker = null;
        }
    }

    private async Task CheckMembershipAsync(MemberRegistration member)
    {
        _health.DatabaseClockRead(await ReadAsync(MemberTable.ClockAsync));
        if (await InTimeAsync(token => member.RenewAsync(Cluster.Get(_system), token)) is { } refusal)
        {
            _ = CoordinatedShutdown.Get(_system).Run(refusal);
        }
    }

    // An idle node tries one row now and then. It tries in earnest while it or a peer is in trouble, since that peer
    // would hand its work over to a node that only seemed fit.
    private async Task TryJournalAsync()
    {
        var isInDoubt =
            _health.Journal.Trouble is not null || _health.Cluster.Peers.Any(peer => peer.Unfit is not null);
        if (!isInDoubt && Uptime - _lastTrial < TrialInterval)
        {
            return;
        }

        _lastTrial = Uptime;
        var rows = isInDoubt ? RowsOfLargeTrial : 1;
        try
        {
            await InTimeAsync(token =>
                database.WriteAndRollBackAsync(session => JournalChecks.WriteTrialRowsAsync(session, rows), token)
            );
            if (isInDoubt)
            {
                _health.Journal.TrialSucceeded();
            }
        }
        catch (Exception fault) when (DatabaseFaults.IsFromDatabase(fault) || fault is OperationCanceledException)
        {
            _health.Journal.TrialFailed(fault);
        }
    }

    private async Task CheckForLostCommitsAsync()
    {
        var rows = _health.Commits.Rows();
        var holdsAll = await ReadAsync(session => JournalChecks.HoldsAllAsync(session, rows));
        if (holdsAll && !_health.Commits.SawLoss)
        {
            // The newest stands for all the others in the next check.
            _health.Commits.ForgetOldest(Math.Max(0, rows.Count - 1));
            return;
        }

        await WriteAsync(session => DataLossNotice.PostAsync(session, _health.TrustedNow));
        _health.Commits.ForgetOldest(rows.Count);
        _health.Commits.SawLoss = false;
    }

    private async Task ListDamageAsync()
    {
        foreach (var subject in _health.UnlistedDamage.Keys.Take(SetAsideNamed))
        {
            await InTimeAsync(token => new JournalReader(database).ReadAsync(subject, token));
            _health.UnlistedDamage.TryRemove(subject, out _);
        }
    }

    // The other checks have just passed, so a table that is locked or closed to this role is no reason to refuse records.
    private async Task TryToReadFiguresAsync()
    {
        try
        {
            await ReadFiguresAsync();
            _health.FiguresTrouble = null;
        }
        catch (Exception fault) when (DatabaseFaults.IsFromDatabase(fault) || fault is OperationCanceledException)
        {
            _health.FiguresTrouble = DatabaseFaults.CauseOf(fault);
        }
    }

    private async Task ReadFiguresAsync()
    {
        _health.Imports = await ReadAsync(SourceTable.AllAsync);
        _health.OpenRuns = await ReadAsync(RunTable.OpenAsync);
        _health.Watches = await ReadAsync(WatchTable.AllAsync);
        var pending = await ReadAsync(PendingTable.RangeAsync);
        var figures = await ReadAsync(ReadResultsAsync);
        _health.Figures = figures with
        {
            Backlog = pending.Count,
            OldestPendingAge = _pendingAge.Observe(pending, Uptime),
        };
    }

    private async Task<DatabaseFigures> ReadResultsAsync(Session session)
    {
        var dueBy = _health.TrustedNow - OverdueAfter;
        var oldestOverdue = await ScheduleTable.DueAsync(session, dueBy, limit: 1);
        var setAside = await DamageTable.SetAsideAsync(session, SetAsideNamed);
        return new DatabaseFigures
        {
            Overdue = oldestOverdue.Count == 0 ? 0 : await ScheduleTable.CountSubjectsDueAsync(session, dueBy),
            OverdueSince = oldestOverdue.Count == 0 ? null : oldestOverdue[0].DueAt,
            SetAside = setAside,
            SetAsideIds = setAside.Count == 0 ? [] : await DamageTable.SetAsideIdsAsync(session),
            WentBackAt = await DataLossNotice.ReadAsync(session),
        };
    }
}
