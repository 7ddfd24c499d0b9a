using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Every step in the life of a target's outbox rows: added, due and claimed. <see cref="Settlement"/> ends it.
/// Each is made inside the caller's transaction.
/// </summary>
internal sealed class Outbox(Session session, TargetSettings target, DateTimeOffset now)
{
    private static readonly Failure NotInFeed = new("its change is not in the feed; run dtr rebuild")
    {
        NeedsPerson = true,
    };

    private readonly OutboxRules _rules = new(target, now);

    /// <summary>Notes that the target needs these changes.</summary>
    /// <param name="evenIfDelivered">
    /// As a sync asks. Otherwise a change that the target has had, as a rebuilt feed may repeat, is left out.
    /// </param>
    public async Task AddAsync(IReadOnlyCollection<Change> changes, bool evenIfDelivered)
    {
        var subjects = changes.Select(change => change.Subject).ToHashSet();
        var rows = await RowsOfAsync(subjects);
        var newestDelivered = await DeliveryTable.NewestAsync(session, target.Name, subjects);
        foreach (var change in changes)
        {
            var delivered = newestDelivered.GetValueOrDefault(change.Subject);
            if (change.Version <= delivered && !evenIfDelivered)
            {
                continue;
            }

            var row = rows.GetValueOrDefault(change.Subject)
                ?? new OutboxRow(change.Subject, Delivered: Math.Max(change.Version - 1, delivered), Wanted: 0);
            var since = evenIfDelivered ? now : change.RecordedAt;
            rows[change.Subject] = _rules.AfterChange(
                evenIfDelivered ? _rules.AfterNewReason(row) : row,
                change,
                since
            );
        }

        await OutboxTable.UpsertAsync(session, target.Name, rows.Values);
    }

    /// <summary>Has these subjects delivered anew, though they have not changed.</summary>
    public async Task LookAgainAsync(IReadOnlyCollection<string> subjects)
    {
        if (subjects.Count > 0)
        {
            var histories = await ChangeTable.OfAsync(
                session,
                [.. subjects.Distinct().Select(subject => new SubjectVersion(subject, Version: 0))]
            );
            await AddAsync([.. histories.Select(history => history.Last())], evenIfDelivered: true);
        }
    }

    /// <summary>The rows whose turn it is, as many as may start beside the attempts that are under way.</summary>
    public async Task<List<OutboxRow>> DueAsync(IReadOnlyCollection<Attempt> underWay)
    {
        var busySubjects = underWay.Select(attempt => attempt.Subject).ToHashSet();
        var due = new List<OutboxRow>();
        foreach (var priority in Enum.GetValues<Priority>())
        {
            var places = FreePlaces(priority, underWay, due);
            if (places > 0)
            {
                // The rows that are under way are still due, and may come first.
                var rows = await OutboxTable.DueAsync(session, target.Name, priority, now, places + underWay.Count);
                due.AddRange(rows.Where(row => !busySubjects.Contains(row.Subject)).Take(places));
            }
        }

        return due;
    }

    /// <summary>
    /// Marks the rows before any request is sent, so that whoever finds a mark after a crash knows that a request may
    /// be under way.
    /// </summary>
    public async Task<List<Attempt>> ClaimAsync(List<OutboxRow> due, bool awaitsFirstSync)
    {
        var changes = await ChangesToDeliverAsync(due);

        var rows = new List<OutboxRow>();
        var attempts = new List<Attempt>();
        foreach (var row in due)
        {
            if (!changes.TryGetValue(row.Subject, out var ofSubject))
            {
                rows.Add(_rules.AfterFailure(row, NotInFeed));
                continue;
            }

            var claimed = _rules.AfterClaim(row);
            var toDeliver = ofSubject with
            {
                MayHaveLateDisable = _rules.MayHaveLateDisable(claimed, ofSubject.All),
                HasNoRequestInDoubt = claimed.DoubtUntil == default,
            };
            rows.Add(claimed);
            attempts.Add(
                new Attempt(claimed.Claim, claimed.Priority, StartedAt: now, toDeliver)
                {
                    AwaitsFirstSync = awaitsFirstSync,
                }
            );
        }

        await OutboxTable.UpsertAsync(session, target.Name, rows);
        return attempts;
    }

    private static bool IsRetry(Priority priority) => priority is Priority.FailedDeactivation or Priority.FailedOther;

    // Rows that have failed before get only half of the places, so that they cannot crowd out the rest.
    private int FreePlaces(Priority priority, IReadOnlyCollection<Attempt> underWay, List<OutboxRow> chosen)
    {
        var free = target.Concurrency - underWay.Count - chosen.Count;
        if (!IsRetry(priority))
        {
            return free;
        }

        var retries = underWay.Count(attempt => IsRetry(attempt.Priority)) + chosen.Count(row => IsRetry(row.Priority));
        return Math.Min(free, (target.Concurrency / 2) - retries);
    }

    /// <summary>By subject: for an account, its subject's whole history, and otherwise only the next change.</summary>
    private async Task<Dictionary<string, SubjectChanges>> ChangesToDeliverAsync(List<OutboxRow> rows)
    {
        if (target.Connector.HasAccounts)
        {
            var subjects = await SubjectReader.ReadAsync(session, target.Name, rows.ConvertAll(row => row.Subject));
            return subjects.ToDictionary(changes => changes.Subject);
        }

        var lastDelivered = rows.ConvertAll(row => new SubjectVersion(row.Subject, row.Delivered));
        var found = await ChangeTable.OfAsync(session, lastDelivered, most: 1);
        var next = found.SelectMany(changes => changes).ToList();
        foreach (var last in lastDelivered.Where(last => !found.Contains(last.Subject)))
        {
            next.AddRange(await NextAfterLostChangeAsync(last));
        }

        return next.ToDictionary(change => change.Subject, change => new SubjectChanges([change]));
    }

    // A change in a journal row that was damaged before it was projected never reaches the feed, so waiting for it
    // would hold up every later one.
    private async Task<IEnumerable<Change>> NextAfterLostChangeAsync(SubjectVersion last)
    {
        if (!await DamageTable.WasEverDamagedAsync(session, last.Subject))
        {
            return [];
        }

        var later = await ChangeTable.OfAsync(session, [last]);
        return later[last.Subject].Take(1);
    }

    private async Task<Dictionary<string, OutboxRow>> RowsOfAsync(IReadOnlyCollection<string> subjects)
    {
        var rows = await OutboxTable.OfAsync(session, target.Name, subjects);
        return rows.ToDictionary(row => row.Subject);
    }
}
