using System.Globalization;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Keeps one target supplied. Each round is one transaction that settles the attempts that have ended, moves the feed
/// into the outbox and claims what is due. All that matters is in the database, so a successor on another node just
/// carries on.
/// </summary>
internal sealed class Dispatcher : IDisposable
{
    private const int FeedPageChanges = 2000;
    private const int FailuresOfAnOutage = 3;

    private readonly CancellationTokenSource _stopping = new();
    private readonly TargetSettings _target;
    private readonly Database _database;
    private readonly TimeProvider _clock;
    private readonly IConnector _connector;

    // Both are null if the target has no accounts.
    private readonly AccountTarget? _accounts;
    private readonly Synchroniser? _synchroniser;

    // By subject. An attempt stays here until the transaction that settles it has committed.
    private readonly Dictionary<string, StartedAttempt> _unsettled = [];
    private int _failuresInARow;

    public Dispatcher(TargetSettings target, Database database, MassChangeGuard guard, TimeProvider clock)
    {
        _target = target;
        _database = database;
        _clock = clock;
        _connector = target.Connector.CreateConnector(target, database, clock);
        if (_connector is IAccountConnector accounts)
        {
            _accounts = new AccountTarget(target, accounts, database, guard, clock);
            _synchroniser = new Synchroniser(_accounts, database, guard);
        }
    }

    /// <summary>Why the whole target is held up, as of the last round.</summary>
    public string? PauseReason { get; private set; }

    /// <summary>As of the last round.</summary>
    public bool IsBraked { get; private set; }

    /// <summary>Returns whether there is more to do at once.</summary>
    public async Task<bool> RoundAsync(DateTimeOffset now, CancellationToken cancellation)
    {
        var round = BeginRound(now);

        // Most rounds have nothing to do, and a read finds that out without the lock.
        var hasWork =
            round.Results.Count > 0 || await _database.ReadAsync(session => PollAsync(session, round), cancellation);
        if (!hasWork)
        {
            return false;
        }

        var step = await _database.WriteAsync(WriteLock.Delivery, session => StepAsync(session, round), cancellation);
        foreach (var result in round.Results)
        {
            _unsettled.Remove(result.Attempt.Subject);
        }

        foreach (var attempt in step.Claimed)
        {
            var result = Task.Run(() => TryAsync(attempt), CancellationToken.None);
            _unsettled[attempt.Subject] = new StartedAttempt(attempt, result);
        }

        return step.FeedHasMore;
    }

    /// <summary>Returns when an attempt has ended, or after a while.</summary>
    public Task WaitAsync(TimeSpan longest) =>
        Task.WhenAny([Task.Delay(longest), .. _unsettled.Values.Select(started => started.Result)]);

    public void Dispose()
    {
        _stopping.Cancel();
        _accounts?.Dispose();
        _connector.Dispose();
    }

    // Attempts end at any moment, so each is looked at once, and counts as ended or as under way for the whole round.
    private Round BeginRound(DateTimeOffset now)
    {
        var results = new List<AttemptResult>();
        var underWay = new List<Attempt>();
        foreach (var started in _unsettled.Values)
        {
            if (started.Result.IsCompleted)
            {
                results.Add(started.Result.Result);
            }
            else
            {
                underWay.Add(started.Attempt);
            }
        }

        return new Round(now, results, underWay);
    }

    /// <summary>Follows the target's row, and returns whether the feed or the outbox has work for a step.</summary>
    private async Task<bool> PollAsync(Session session, Round round)
    {
        var row = await TargetTable.GetAsync(session, _target.Name);
        FollowPause(row);
        if (IsSuperseded(row))
        {
            return false;
        }

        _synchroniser?.StartIfAsked(row, _stopping.Token);
        if (await ChangeTable.HeadAsync(session) > row.Cursor)
        {
            return true;
        }

        if (row.IsPausedAt(round.Now))
        {
            return false;
        }

        var due = await new Outbox(session, _target, round.Now).DueAsync(round.UnderWay);
        return due.Count > 0;
    }

    private async Task<Step> StepAsync(Session session, Round round)
    {
        // Whoever writes this row takes the lock that this transaction holds, so one reading lasts the whole step.
        var row = await TargetTable.GetAsync(session, _target.Name);
        FollowPause(row);
        if (IsSuperseded(row))
        {
            return new Step(Claimed: [], FeedHasMore: false);
        }

        _synchroniser?.StartIfAsked(row, _stopping.Token);

        var outbox = new Outbox(session, _target, round.Now);
        var awaitsFirstSync = row.CatchUp == CatchUp.AwaitsFirstSync;
        var isRestrained = awaitsFirstSync || row.IsBraked(_target.HasBrake);
        await new Settlement(session, _target, round.Now, isRestrained).StoreAsync(round.Results);
        row = await PauseOrResumeAsync(session, row, round);
        await RetryAfterOutageAsync(session, round.Results);
        FollowPause(row);

        var feedHasMore = await MoveFeedAsync(session, outbox, row.Cursor);

        // While the feed has more, a deactivation may still be in it.
        var mustWait = feedHasMore || row.IsPausedAt(round.Now);
        var due = mustWait ? [] : await outbox.DueAsync(round.UnderWay);
        return new Step(await outbox.ClaimAsync(due, awaitsFirstSync), feedHasMore);
    }

    /// <summary>
    /// Whether the name now stands for another server, as halfway through a rolling change of its URL.
    /// </summary>
    private bool IsSuperseded(TargetRow row) => row.Fingerprint != _target.Fingerprint;

    /// <summary>Takes the pause from the target's row, where an operator on any node may have lifted it.</summary>
    private void FollowPause(TargetRow row)
    {
        var reason = IsSuperseded(row) ? TargetSettings.Superseded : row.PauseReason;
        if (PauseReason is not null && reason is null)
        {
            _connector.Resume();
        }

        PauseReason = reason;
        IsBraked = row.IsBraked(_target.HasBrake);
    }

    /// <summary>Pauses or resumes the target by what its attempts met. Returns its row as it then stands.</summary>
    private async Task<TargetRow> PauseOrResumeAsync(Session session, TargetRow row, Round round)
    {
        var longest = round
            .Results.OfType<AttemptResult.TargetPaused>()
            .OrderBy(paused => paused.Pause.EndIfBegunAt(round.Now))
            .ThenBy(paused => paused.Reason, StringComparer.Ordinal)
            .LastOrDefault();
        if (longest is not null)
        {
            var until = longest.Pause.EndIfBegunAt(round.Now);
            await TargetTable.PauseAsync(session, _target.Name, longest.Reason, until);
            return row with { PauseReason = longest.Reason, PausedUntil = until };
        }

        // Only attempts that began after the pause had run out can show that the trouble is over.
        var hasRecovered =
            row.PauseReason is not null
            && round.Results.Count > 0
            && round.Results.All(result => !row.IsPausedAt(result.Attempt.StartedAt));
        if (hasRecovered)
        {
            await TargetTable.ResumeAsync(session, _target.Name);
            return row with { PauseReason = null, PausedUntil = DateTimeOffset.MinValue };
        }

        return row;
    }

    // When a run of failures ends, the outage is probably over, and deactivations should not sit out their back-off.
    private async Task RetryAfterOutageAsync(Session session, List<AttemptResult> results)
    {
        if (!results.Exists(result => result is AttemptResult.Delivered))
        {
            _failuresInARow += results.Count(result => result.SuggestsOutage);
            return;
        }

        if (_failuresInARow >= FailuresOfAnOutage)
        {
            await OutboxTable.RetryAsync(session, _target.Name, Priority.FailedDeactivation, exceptForPerson: true);
        }

        _failuresInARow = 0;
    }

    /// <summary>Moves a page of the feed into the outbox. Returns whether the feed has more.</summary>
    private async Task<bool> MoveFeedAsync(Session session, Outbox outbox, long cursor)
    {
        var head = await ChangeTable.HeadAsync(session);
        if (head <= cursor)
        {
            return false;
        }

        var page = await ChangeTable.AfterAsync(session, cursor, subject: null, FeedPageChanges);
        await outbox.AddAsync(page.Items, evenIfDelivered: false);

        // The last page may end before the head, where changes were deleted, or after it, where more have just come.
        var hasMore = page.Next is not null;
        var lastRead = page.Items is [.., var last] ? long.Parse(last.Cursor, CultureInfo.InvariantCulture) : 0;
        await TargetTable.AdvanceAsync(session, _target.Name, hasMore ? lastRead : Math.Max(head, lastRead));
        return hasMore;
    }

    private async Task<AttemptResult> TryAsync(Attempt attempt)
    {
        if (_accounts is not null)
        {
            return await new AccountExecutor(attempt, _accounts, _stopping.Token).RunAsync();
        }

        try
        {
            await ((IChangeConnector)_connector).DeliverAsync(attempt.Changes.Last, _stopping.Token);
            return new AttemptResult.Delivered(attempt, _clock.GetUtcNow());
        }
        catch (Exception fault)
        {
            return AttemptResult.Of(attempt, fault);
        }
    }

    private sealed record StartedAttempt(Attempt Attempt, Task<AttemptResult> Result);

    /// <summary>How things stood when a round began.</summary>
    private sealed record Round(DateTimeOffset Now, List<AttemptResult> Results, List<Attempt> UnderWay);

    /// <summary>What a round's transaction leaves to be done once it has committed.</summary>
    private sealed record Step(List<Attempt> Claimed, bool FeedHasMore);
}
