using Dtr.Core.Formats;
using Dtr.Provisioning.Http;
using Dtr.Provisioning.Scim;
using Dtr.Provisioning.Settings;
using Dtr.Provisioning.Webhooks;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Keeps one target supplied. Each round is one transaction that settles the attempts that have ended, moves the feed into
/// the outbox and claims what is due. All that matters is in the database, so a successor on another node just carries on.
/// </summary>
internal sealed class Dispatcher : IDisposable
{
    private const int FeedRows = 2000;
    private const int FailuresOfAnOutage = 3;

    private readonly CancellationTokenSource _stopping = new();
    private readonly Dictionary<string, (Lane Lane, Task<Ending> Ending)> _underWay = [];
    private readonly TargetSettings _target;
    private readonly Database _database;
    private readonly TimeProvider _clock;
    private readonly TargetHttp _http;
    private readonly IRecipient _recipient;
    private readonly Synchroniser? _synchroniser;
    private Task _sync = Task.CompletedTask;
    private int _failuresInARow;

    public Dispatcher(TargetSettings target, Database database, MassChangeGuard guard, TimeProvider clock)
    {
        (_target, _database, _clock, _http) = (target, database, clock, new(target, clock));
        if (target.Scim is { } scim)
        {
            var client = new ScimClient(target.Url, new(scim, _http), _http);
            _recipient = new ScimTarget(target.Name, scim, client, database);
            _synchroniser = new(target, scim, client, database, guard, clock);
        }
        else
        {
            _recipient = new Webhook(target.Url, target.WebhookSecret!, database.Id, _http, clock);
        }
    }

    /// <summary>Why the whole target is held up, as of the last round.</summary>
    public string? PauseReason { get; private set; }

    /// <summary>Returns whether there is more to do at once.</summary>
    public async Task<bool> RoundAsync(DateTimeOffset now, CancellationToken cancellation)
    {
        var ended = _underWay
            .Values.Where(attempt => attempt.Ending.IsCompleted)
            .Select(attempt => (attempt.Lane, Ending: attempt.Ending.Result))
            .ToList();
        var busy = _underWay
            .Where(attempt => !ended.Exists(done => done.Ending.Attempt.Subject == attempt.Key))
            .ToDictionary(attempt => attempt.Key, attempt => attempt.Value.Lane);
        if (ended.Count == 0 && !await _database.ReadAsync(session => HasWorkAsync(session, busy, now), cancellation))
        {
            return false;
        }

        var (attempts, more) = await _database.WriteAsync(
            WriteLock.Delivery,
            session => StepAsync(session, ended, busy, now),
            cancellation
        );
        ended.ForEach(done => _underWay.Remove(done.Ending.Attempt.Subject));
        attempts.ForEach(claimed =>
            _underWay[claimed.Attempt.Subject] = (
                claimed.Lane,
                Task.Run(() => TryAsync(claimed.Attempt), CancellationToken.None)
            )
        );
        return more;
    }

    /// <summary>Returns when an attempt has ended, or after a while.</summary>
    public Task WaitAsync(TimeSpan longest) =>
        Task.WhenAny([Task.Delay(longest), .. _underWay.Values.Select(attempt => attempt.Ending)]);

    public void Dispose()
    {
        _stopping.Cancel();
        _http.Dispose();
    }

    private async Task<bool> HasWorkAsync(Session session, Dictionary<string, Lane> busy, DateTimeOffset now)
    {
        var row = await TargetTable.GetAsync(session, _target.Name);
        return Notice(row)
            && (
                await ChangeTable.HeadAsync(session) > row.Cursor
                || (row.PausedUntil <= now && (await new Outbox(session, _target, now).DueAsync(busy)).Count > 0)
            );
    }

    private async Task<(List<(Lane Lane, Attempt Attempt)>, bool More)> StepAsync(
        Session session,
        List<(Lane Lane, Ending Ending)> ended,
        Dictionary<string, Lane> busy,
        DateTimeOffset now
    )
    {
        if (!Notice(await TargetTable.GetAsync(session, _target.Name)))
        {
            return ([], false);
        }

        var outbox = new Outbox(session, _target, now);
        await outbox.SettleAsync(ended.ConvertAll(done => done.Ending));
        await JudgeTargetAsync(session, ended, now);

        var row = await TargetTable.GetAsync(session, _target.Name);
        Notice(row);
        var head = await ChangeTable.HeadAsync(session);
        var (changes, next) =
            head > row.Cursor
                ? await ChangeTable.AfterAsync(session, row.Cursor, subject: null, FeedRows)
                : new Page<Change>([], null);
        var more = next is not null;
        if (head > row.Cursor)
        {
            await outbox.AddAsync(changes, evenIfDelivered: false);
            await TargetTable.AdvanceAsync(
                session,
                _target.Name,
                Math.Max(
                    more ? 0 : head,
                    changes.Select(change => long.Parse(change.Cursor, provider: null)).LastOrDefault()
                )
            );
        }

        // While the feed has more, a deactivation may still be in it.
        var due = more || row.PausedUntil > now ? [] : await outbox.DueAsync(busy);
        return (
            (await outbox.ClaimAsync(due)).ConvertAll(attempt =>
                (due.Find(claimed => claimed.Subject == attempt.Subject)!.Lane, attempt)
            ),
            more
        );
    }

    /// <summary>Pauses or resumes the target by what its latest attempts met.</summary>
    private async Task JudgeTargetAsync(Session session, List<(Lane Lane, Ending Ending)> ended, DateTimeOffset now)
    {
        var pauses = ended.Select(done => done.Ending).Where(ending => ending.Failure?.Pause is not null).ToList();
        if (pauses.Count > 0)
        {
            var (until, reason) = pauses
                .Select(ending =>
                    (
                        ending.Failure!.Pause == Timeout.InfiniteTimeSpan
                            ? DateTimeOffset.MaxValue
                            : now + ending.Failure.Pause!.Value,
                        ending.Failure.Message
                    )
                )
                .Max();
            await TargetTable.PauseAsync(session, _target.Name, reason, until);
        }
        else if (
            PauseReason is not null
            && ended.Count > 0
            && (await TargetTable.GetAsync(session, _target.Name)).PausedUntil
                <= ended.Min(done => done.Ending.Attempt.StartedAt)
        )
        {
            await TargetTable.PauseAsync(session, _target.Name, reason: null);
        }

        // When a run of failures ends, the outage is probably over, and deactivations should not sit out their back-off.
        if (_failuresInARow >= FailuresOfAnOutage && ended.Exists(done => done.Ending.Delivered is not null))
        {
            await OutboxTable.RetryAsync(session, _target.Name, Lane.FailedDeactivation, exceptForPerson: true);
        }

        _failuresInARow = ended.Exists(done => done.Ending.Delivered is not null)
            ? 0
            : _failuresInARow + ended.Count(done => done.Ending.Failure is { NeedsPerson: false });
    }

    /// <summary>False if the name now stands for another server, as it does halfway through a rolling change of its URL.</summary>
    private bool Notice(TargetRow row)
    {
        if (row.Fingerprint != _target.Fingerprint)
        {
            PauseReason = TargetSettings.Superseded;
            return false;
        }

        if (PauseReason is not null && row.PauseReason is null)
        {
            _http.Resume();
        }

        PauseReason = row.PauseReason;
        if (_synchroniser is not null && _sync.IsCompleted)
        {
            var last = _sync;
            _sync = Task.Run(() => RunSyncAsync(_synchroniser));
            last.GetAwaiter().GetResult();
        }

        return true;

        // The row is read again, since the job that it shows may have ended a moment ago.
        async Task RunSyncAsync(Synchroniser synchroniser)
        {
            if (row.Sync is { Done: false } || row.CatchUp == CatchUp.Due)
            {
                await synchroniser.RunAsync(
                    await _database.ReadAsync(session => TargetTable.GetAsync(session, _target.Name), _stopping.Token),
                    _stopping.Token
                );
            }
        }
    }

    private async Task<Ending> TryAsync(Attempt attempt)
    {
        try
        {
            var delivered = await _recipient.DeliverAsync(attempt.Parcel, _stopping.Token);
            return new(attempt, _clock.GetUtcNow(), delivered, null);
        }
        catch (Exception fault)
        {
            return new(
                attempt,
                _clock.GetUtcNow(),
                null,
                fault switch
                {
                    TargetException known => known,
                    DtrException secret => new(secret.Message.TrimEnd('.'))
                    {
                        Pause = TargetHttp.PauseWhenRefused,
                        NeedsPerson = true,
                    },
                    _ => new($"{fault.GetType().Name}: {Text.Printable(fault.Message)}") { IsInDoubt = true },
                }
            );
        }
    }
}
