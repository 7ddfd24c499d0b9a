using Dtr.Core.Accounts;
using Dtr.Provisioning.Http;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>One try at one subject.</summary>
internal sealed record Attempt(long Claim, DateTimeOffset StartedAt, Parcel Parcel)
{
    public string Subject => Parcel.Change.Subject;
}

/// <summary>How an attempt ended. It has one of <paramref name="Delivered"/> and <paramref name="Failure"/>.</summary>
internal sealed record Ending(Attempt Attempt, DateTimeOffset At, Delivered? Delivered, TargetException? Failure);

/// <summary>Every step in the life of a target's outbox rows. Each is made inside the caller's transaction.</summary>
internal sealed class Outbox(Session session, TargetSettings target, DateTimeOffset now)
{
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromMinutes(5);

    private bool HoldsState => target.Type == TargetType.Scim;

    /// <summary>Notes that the target needs these changes. One that it has had, as a rebuilt feed may repeat, is left out.</summary>
    public async Task AddAsync(IReadOnlyCollection<Change> changes, bool evenIfDelivered)
    {
        var subjects = changes.Select(change => change.Subject).ToHashSet();
        var rows = (await OutboxTable.OfAsync(session, target.Name, subjects)).ToDictionary(row => row.Subject);
        var newest = await DeliveryTable.NewestAsync(session, target.Name, subjects);
        foreach (
            var change in changes.Where(change =>
                evenIfDelivered || change.Version > newest.GetValueOrDefault(change.Subject)
            )
        )
        {
            var row = rows.GetValueOrDefault(change.Subject)
                ?? new(change.Subject, Math.Max(change.Version - 1, newest.GetValueOrDefault(change.Subject)), 0);
            rows[change.Subject] = row with
            {
                Wanted = Math.Max(row.Wanted, change.Version),
                Attempts = 0,
                Lane = !change.State.Active || (row.IsDeactivation && !HoldsState) ? Lane.Deactivation : Lane.Other,
                WaitingSince = row.WaitingSince ?? (evenIfDelivered ? now : change.RecordedAt),
                RetryAt = row.WaitingSince is not null && row.RetryAt < now ? row.RetryAt : now,
            };
        }

        await OutboxTable.UpsertAsync(session, target.Name, rows.Values);
    }

    /// <summary>The rows whose turn it is. Those that have failed before get only half of the places, so they cannot crowd out the rest.</summary>
    public async Task<List<OutboxRow>> DueAsync(IReadOnlyDictionary<string, Lane> busy)
    {
        var (due, retries) = (new List<OutboxRow>(), busy.Values.Count(IsRetry));
        foreach (var lane in Enum.GetValues<Lane>())
        {
            var free = Math.Min(
                target.Concurrency - busy.Count - due.Count,
                IsRetry(lane) ? (target.Concurrency / 2) - retries - due.Count(row => IsRetry(row.Lane)) : int.MaxValue
            );
            if (free > 0)
            {
                due.AddRange(
                    (await OutboxTable.DueAsync(session, target.Name, lane, now, free + busy.Count))
                        .Where(row => !busy.ContainsKey(row.Subject))
                        .Take(free)
                );
            }
        }

        return due;

        static bool IsRetry(Lane lane) => lane is Lane.FailedDeactivation or Lane.FailedOther;
    }

    /// <summary>Marks the rows before any request is sent, so that whoever finds a mark after a crash knows that a request may be under way.</summary>
    public async Task<List<Attempt>> ClaimAsync(List<OutboxRow> rows)
    {
        var changes = await ChangeTable.OfAsync(
            session,
            rows.ConvertAll(row => new SubjectVersion(row.Subject, HoldsState ? 0 : row.Delivered)),
            most: HoldsState ? int.MaxValue : 1
        );
        var accounts = await AccountTable.OfAsync(session, target.Name, rows.ConvertAll(row => row.Subject));
        var claimed = rows.ConvertAll(row =>
            changes.Contains(row.Subject)
                ? (row.Claim == 0 ? row : InDoubt(row)) with
                {
                    Claim = Random.Shared.NextInt64(1, long.MaxValue),
                }
                : Failed(row, new("its change is not in the feed; run dtr rebuild") { NeedsPerson = true })
        );
        await OutboxTable.UpsertAsync(session, target.Name, claimed);
        return
        [
            .. claimed
                .Where(row => row.Claim != 0)
                .Select(row => new Attempt(
                    row.Claim,
                    now,
                    new([.. changes[row.Subject]], accounts.GetValueOrDefault(row.Subject))
                )),
        ];
    }

    public async Task SettleAsync(IReadOnlyCollection<Ending> endings)
    {
        var rows = (
            await OutboxTable.OfAsync(session, target.Name, endings.Column(ending => ending.Attempt.Subject))
        ).ToDictionary(row => row.Subject);
        var (kept, evidence) = (new List<OutboxRow>(), new List<DeliveryRow>());
        foreach (var (attempt, at, delivered, failure) in endings)
        {
            var (row, version) = (rows.GetValueOrDefault(attempt.Subject), attempt.Parcel.Change.Version);
            if (row is null || row.Claim != attempt.Claim)
            {
                // Another node took over while this request was under way, so it may have landed on top of a newer one.
                kept.AddRange(
                    HoldsState ? [InDoubt(row ?? new(attempt.Subject, version, version) { RetryAt = now })] : []
                );
            }
            else if (delivered is null)
            {
                // A newer state has not been tried yet, so it does not wait.
                var failed = Failed(row, failure!);
                kept.Add(
                    HoldsState && row.Wanted > version
                        ? failed with
                        {
                            Lane = row.Lane,
                            RetryAt = now,
                            Attempts = 0,
                        }
                        : failed
                );
            }
            else
            {
                evidence.AddRange(Evidence(row, version, delivered, at));
                if (delivered.Account != attempt.Parcel.Account)
                {
                    await AccountTable.SetAsync(session, target.Name, row.Subject, delivered.Account);
                }

                if (Succeeded(row, version, attempt.StartedAt) is { } rest)
                {
                    kept.Add(rest);
                }
                else
                {
                    await OutboxTable.DeleteAsync(session, target.Name, row.Subject);
                }
            }
        }

        await OutboxTable.UpsertAsync(session, target.Name, kept);
        await DeliveryTable.AddAsync(session, evidence);
    }

    /// <summary>What is left to do: a newer version, a second look, or nothing.</summary>
    private static OutboxRow? Succeeded(OutboxRow row, long version, DateTimeOffset startedAt)
    {
        var rest = new OutboxRow(row.Subject, Math.Max(version, row.Delivered), Math.Max(version, row.Wanted))
        {
            DoubtUntil = row.DoubtUntil,
        };
        return row.Wanted > version
                ? rest with
                {
                    Lane = row.IsDeactivation ? Lane.Deactivation : Lane.Other,
                    WaitingSince = row.WaitingSince,
                    RetryAt = startedAt,
                }
            : row.DoubtUntil > startedAt ? rest with { RetryAt = row.DoubtUntil }
            : null;
    }

    private IEnumerable<DeliveryRow> Evidence(OutboxRow row, long version, Delivered delivered, DateTimeOffset at)
    {
        for (var skipped = row.Delivered + 1; skipped < version; skipped++)
        {
            yield return new(row.Subject, target.Name, skipped, at, DeliveryOutcome.Superseded);
        }

        if (version > row.Delivered || delivered.Wrote)
        {
            yield return new(
                row.Subject,
                target.Name,
                version,
                at,
                version > row.Delivered ? delivered.Outcome : DeliveryOutcome.Repaired
            );
        }
    }

    private OutboxRow Failed(OutboxRow row, TargetException failure)
    {
        row = (failure.IsInDoubt ? InDoubt(row) : row) with { Claim = 0 };
        if (failure.Pause is not null)
        {
            // The trouble is not this subject's, so it keeps its place.
            return row;
        }

        var backOff = TimeSpan.FromSeconds(
            Math.Min(Math.Pow(2, row.Attempts), LongestBackOff.TotalSeconds)
                * (0.8 + (0.2 * Random.Shared.NextDouble()))
        );
        return row with
        {
            Lane = row.IsDeactivation ? Lane.FailedDeactivation : Lane.FailedOther,
            WaitingSince = row.WaitingSince ?? now,
            RetryAt = now + backOff,
            Attempts = row.Attempts + 1,
            Failure = failure.Message,
            NeedsPerson = failure.NeedsPerson,
        };
    }

    private OutboxRow InDoubt(OutboxRow row) => HoldsState ? row with { DoubtUntil = now + target.RecheckAfter } : row;
}
