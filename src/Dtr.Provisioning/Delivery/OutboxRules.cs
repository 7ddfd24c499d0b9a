using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// What each step makes of an outbox row. <see cref="Outbox"/> reads the rows and stores the results.
/// </summary>
internal sealed class OutboxRules(TargetSettings target, DateTimeOffset now)
{
    private const double LongestBackOffSeconds = 300;

    // A back-off is shortened at random by up to this part, so that rows that failed together do not return together.
    private const double Jitter = 0.2;

    private static readonly TimeSpan LongestAttempt = TimeSpan.FromMinutes(10);

    private bool HasAccounts => target.Connector.HasAccounts;

    /// <summary>What is left after a delivery: a newer version, a second look, or nothing.</summary>
    public static OutboxRow? AfterDelivery(OutboxRow row, Attempt attempt)
    {
        var delivered = Math.Max(attempt.Version, row.Delivered);
        var wanted = Math.Max(attempt.Version, row.Wanted);
        var rest = new OutboxRow(row.Subject, delivered, wanted) { DoubtUntil = row.DoubtUntil };
        if (row.Wanted > attempt.Version)
        {
            return rest with
            {
                Priority = row.IsDeactivation ? Priority.Deactivation : Priority.Other,
                WaitingSince = row.WaitingSince,
                RetryAt = attempt.StartedAt,
            };
        }

        if (row.DoubtUntil > attempt.StartedAt)
        {
            return rest with { RetryAt = row.DoubtUntil };
        }

        return null;
    }

    /// <summary>The row once the target needs this change too.</summary>
    /// <param name="since">When the wait began, unless the row was waiting already.</param>
    public OutboxRow AfterChange(OutboxRow row, Change change, DateTimeOffset since)
    {
        // Where every change is sent, a deactivation that waits is still to be sent, whatever has followed it.
        var isDeactivation = !change.State.Active || (row.IsDeactivation && !HasAccounts);
        var keepsItsTurn = row.WaitingSince is not null && row.RetryAt < now;
        return row with
        {
            Wanted = Math.Max(row.Wanted, change.Version),
            Attempts = 0,
            Priority = isDeactivation ? Priority.Deactivation : Priority.Other,
            WaitingSince = row.WaitingSince ?? since,
            RetryAt = keepsItsTurn ? row.RetryAt : now,
        };
    }

    /// <summary>The row once its account is to be looked at anew, which an attempt that is under way does not do.</summary>
    public OutboxRow AfterNewReason(OutboxRow row) =>
        HasAccounts && row.IsClaimed && row.DoubtUntil <= now ? row with { DoubtUntil = now.AddTicks(1) } : row;

    /// <summary>Whether a request that got no answer may have been to disable the account.</summary>
    public bool MayHaveLateDisable(OutboxRow row, IReadOnlyList<Change> changes)
    {
        var lastInactive = changes.LastOrDefault(change => !change.State.Active);
        var endOfIt = changes.FirstOrDefault(change => change.Version > lastInactive?.Version);
        return row.DoubtUntil != default && row.DoubtUntil - endOfIt?.RecordedAt < target.RecheckAfter + LongestAttempt;
    }

    public OutboxRow AfterClaim(OutboxRow row)
    {
        // An earlier claim was never settled, so its request may still be under way.
        var claimed = row.IsClaimed ? InDoubt(row) : row;
        return claimed with { Claim = Random.Shared.NextInt64(1, long.MaxValue) };
    }

    /// <summary>The row after an attempt that failed, met a pause, or was withheld.</summary>
    /// <param name="isRestrained">False if an operator's sync has come since the attempt began.</param>
    public OutboxRow AfterNoDelivery(OutboxRow row, AttemptResult result, bool isRestrained)
    {
        var unclaimed = row with { Claim = OutboxRow.NoClaim };
        var released = result switch
        {
            AttemptResult.Failed failed => AfterFailure(row, failed.Failure),
            AttemptResult.Withheld => unclaimed with
            {
                Priority = row.IsDeactivation ? Priority.Deactivation : Priority.Other,
                WaitingSince = row.WaitingSince ?? now,
                RetryAt = isRestrained ? DateTimeOffset.MaxValue : now,
                Failure = "",
                NeedsPerson = false,
            },

            // A pause is not this subject's trouble, so it keeps its place.
            _ => unclaimed,
        };

        // A newer state has not been tried yet, so it does not wait.
        if (HasAccounts && row.Wanted > result.Attempt.Version)
        {
            return released with { Priority = row.Priority, RetryAt = now, Attempts = 0 };
        }

        return released;
    }

    public OutboxRow AfterFailure(OutboxRow row, Failure failure)
    {
        var failed = failure.IsInDoubt ? InDoubt(row) : row;
        return failed with
        {
            Claim = OutboxRow.NoClaim,
            Priority = row.IsDeactivation ? Priority.FailedDeactivation : Priority.FailedOther,
            WaitingSince = row.WaitingSince ?? now,
            RetryAt = now + (failure.RetryAfter ?? BackOff(row.Attempts)),
            Attempts = row.Attempts + 1,
            Failure = failure.Cause,
            NeedsPerson = failure.NeedsPerson,
        };
    }

    /// <summary>
    /// Another node took over while this attempt was under way, so its request may have landed on top of a newer one.
    /// An account is then checked again. Null if there is nothing to store.
    /// </summary>
    /// <param name="row">Null if the other node has finished with the subject.</param>
    public OutboxRow? AfterTakeover(OutboxRow? row, Attempt attempt)
    {
        if (!HasAccounts)
        {
            return null;
        }

        return InDoubt(row ?? new OutboxRow(attempt.Subject, attempt.Version, attempt.Version) { RetryAt = now });
    }

    private static TimeSpan BackOff(int earlierAttempts)
    {
        var seconds = Math.Min(Math.Pow(2, earlierAttempts), LongestBackOffSeconds);
        return TimeSpan.FromSeconds(seconds * (1 - (Jitter * Random.Shared.NextDouble())));
    }

    // Only an account can be looked at again.
    private OutboxRow InDoubt(OutboxRow row) => HasAccounts ? row with { DoubtUntil = now + target.RecheckAfter } : row;
}
