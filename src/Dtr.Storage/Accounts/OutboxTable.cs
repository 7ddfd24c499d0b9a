using System.Data.Common;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Accounts;

/// <param name="Backlog">Changes that wait. A repair, which brings no new change, counts as one.</param>
/// <param name="Oldest">When the longest wait began.</param>
internal sealed record OutboxTotals(long Backlog, DateTimeOffset? Oldest, long Failing, long NeedPerson);

/// <summary>What each target still needs. A <c>waiting_since</c> of 0 means that nothing waits.</summary>
internal static class OutboxTable
{
    private const string Fields =
        "subject, delivered, wanted, lane, waiting_since, retry_at, "
        + "attempts, failure, needs_person, claim, doubt_until";

    public static Task<List<OutboxRow>> DueAsync(
        Session session,
        string target,
        Priority priority,
        DateTimeOffset now,
        int limit
    )
    {
        const string sql = $"""
            SELECT {Fields} FROM dtr_outbox
            WHERE target = $1 AND lane = $2 AND retry_at <= $3
            ORDER BY retry_at LIMIT $4
            """;
        return session.QueryAsync(sql, Read, target, (int)priority, now.UtcTicks, limit);
    }

    public static Task<List<OutboxRow>> OfAsync(Session session, string target, IReadOnlyCollection<string> subjects)
    {
        const string sql = $$"""
            WITH asked (at_target, of_subject) AS ({rows})
            SELECT {{Fields}} FROM asked JOIN dtr_outbox ON target = at_target AND subject = of_subject
            """;
        return session.QueryEachAsync(sql, Read, subjects.Column(_ => target), subjects.Column(subject => subject));
    }

    public static Task UpsertAsync(Session session, string target, IReadOnlyCollection<OutboxRow> rows)
    {
        const string sql = $$"""
            INSERT INTO dtr_outbox (target, {{Fields}}) {rows}
            ON CONFLICT (target, subject) DO UPDATE SET
                delivered = excluded.delivered, wanted = excluded.wanted, lane = excluded.lane,
                waiting_since = excluded.waiting_since, retry_at = excluded.retry_at, attempts = excluded.attempts,
                failure = excluded.failure, needs_person = excluded.needs_person, claim = excluded.claim,
                doubt_until = excluded.doubt_until
            """;
        return session.ExecuteEachAsync(
            sql,
            rows.Column(_ => target),
            rows.Column(row => row.Subject),
            rows.Column(row => row.Delivered),
            rows.Column(row => row.Wanted),
            rows.Column(row => (int)row.Priority),
            rows.Column(row => row.WaitingSince?.UtcTicks ?? 0),
            rows.Column(row => row.RetryAt.UtcTicks),
            rows.Column(row => row.Attempts),
            rows.Column(row => row.Failure),
            rows.Column(row => row.NeedsPerson ? 1 : 0),
            rows.Column(row => row.Claim),
            rows.Column(row => row.DoubtUntil.UtcTicks)
        );
    }

    public static Task DeleteAsync(Session session, string target, string subject) =>
        session.ExecuteAsync("DELETE FROM dtr_outbox WHERE target = $1 AND subject = $2", target, subject);

    /// <summary>Makes the failures of one priority due at once, with the priority that they had before.</summary>
    /// <param name="exceptForPerson">Leaves out the failures that need a person.</param>
    public static Task RetryAsync(Session session, string target, Priority failed, bool exceptForPerson)
    {
        const string sql = """
            UPDATE dtr_outbox SET retry_at = 0, lane = lane - 1
            WHERE target = $1 AND lane = $2 AND needs_person <= $3
            """;
        return session.ExecuteAsync(sql, target, (int)failed, exceptForPerson ? 0 : 1);
    }

    public static Task ReleaseWithheldAsync(Session session, string target) =>
        session.ExecuteAsync(
            "UPDATE dtr_outbox SET retry_at = 0 WHERE target = $1 AND retry_at = $2",
            target,
            DateTimeOffset.MaxValue.UtcTicks
        );

    public static async Task<OutboxTotals> TotalsAsync(Session session, string target)
    {
        const string sql = """
            SELECT
                CAST(coalesce(sum(CASE WHEN wanted > delivered THEN wanted - delivered ELSE 1 END), 0) AS bigint),
                min(waiting_since),
                count(nullif(failure, '')),
                count(nullif(needs_person, 0))
            FROM dtr_outbox WHERE target = $1 AND waiting_since > 0
            """;
        var totals = await session.QueryAsync(sql, ReadTotals, target);
        return totals[0];
    }

    /// <summary>The rows that have failed, the most urgent first.</summary>
    public static Task<List<OutboxRow>> FailuresAsync(Session session, string target, int limit)
    {
        const string sql = $"""
            SELECT {Fields} FROM dtr_outbox
            WHERE target = $1 AND waiting_since > 0 AND failure <> ''
            ORDER BY needs_person DESC, lane, waiting_since LIMIT $2
            """;
        return session.QueryAsync(sql, Read, target, limit);
    }

    private static OutboxRow Read(DbDataReader row) =>
        new(Subject: row.GetString(0), Delivered: row.GetInt64(1), Wanted: row.GetInt64(2))
        {
            Priority = (Priority)row.GetInt32(3),
            WaitingSince = row.GetInt64(4) == 0 ? null : row.Time(4),
            RetryAt = row.Time(5),
            Attempts = row.GetInt32(6),
            Failure = row.GetString(7),
            NeedsPerson = row.GetInt32(8) != 0,
            Claim = row.GetInt64(9),
            DoubtUntil = row.Time(10),
        };

    private static OutboxTotals ReadTotals(DbDataReader row) =>
        new(
            Backlog: row.GetInt64(0),
            Oldest: row.OptionalTime(1),
            Failing: row.GetInt64(2),
            NeedPerson: row.GetInt64(3)
        );
}
