using System.Data.Common;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Accounts;

/// <summary>The order in which an outbox is served. The numbers are on disk.</summary>
internal enum Lane
{
    Deactivation = 0,
    FailedDeactivation = 1,
    Other = 2,
    FailedOther = 3,
}

/// <summary>One subject that one target is behind on: it has the versions up to <see cref="Delivered"/>, and needs those up to <see cref="Wanted"/>.</summary>
internal sealed record OutboxRow(string Subject, long Delivered, long Wanted)
{
    public Lane Lane { get; init; } = Lane.Other;

    /// <summary>Null if nothing waits, and the account is only to be checked again.</summary>
    public DateTimeOffset? WaitingSince { get; init; }

    public DateTimeOffset RetryAt { get; init; }

    public int Attempts { get; init; }

    public string Failure { get; init; } = "";

    public bool NeedsPerson { get; init; }

    /// <summary>The attempt that is under way, or 0.</summary>
    public long Claim { get; init; }

    /// <summary>Until then a request that got no answer may still take effect.</summary>
    public DateTimeOffset DoubtUntil { get; init; }

    public bool IsDeactivation => Lane is Lane.Deactivation or Lane.FailedDeactivation;
}

internal static class OutboxTable
{
    private const string Fields =
        "subject, delivered, wanted, lane, waiting_since, retry_at, attempts, failure, needs_person, claim, doubt_until";

    public static Task<List<OutboxRow>> DueAsync(
        Session session,
        string target,
        Lane lane,
        DateTimeOffset now,
        int limit
    ) =>
        session.QueryAsync(
            $"SELECT {Fields} FROM dtr_outbox WHERE target = $1 AND lane = $2 AND retry_at <= $3 ORDER BY retry_at LIMIT $4",
            Read,
            target,
            (int)lane,
            now.UtcTicks,
            limit
        );

    public static Task<List<OutboxRow>> OfAsync(Session session, string target, IReadOnlyCollection<string> subjects) =>
        session.QueryEachAsync(
            $$"""WITH asked (at_target, of_subject) AS ({rows}) SELECT {{Fields}} FROM asked JOIN dtr_outbox ON target = at_target AND subject = of_subject""",
            Read,
            subjects.Column(_ => target),
            subjects.Column(subject => subject)
        );

    public static Task UpsertAsync(Session session, string target, IReadOnlyCollection<OutboxRow> rows) =>
        session.ExecuteEachAsync(
            $$"""
            INSERT INTO dtr_outbox (target, {{Fields}}) {rows}
            ON CONFLICT (target, subject) DO UPDATE SET {{string.Join(
                ", ",
                Fields.Split(", ").Skip(1).Select(field => $"{field} = excluded.{field}")
            )}}
            """,
            rows.Column(_ => target),
            rows.Column(row => row.Subject),
            rows.Column(row => row.Delivered),
            rows.Column(row => row.Wanted),
            rows.Column(row => (int)row.Lane),
            rows.Column(row => row.WaitingSince?.UtcTicks ?? 0),
            rows.Column(row => row.RetryAt.UtcTicks),
            rows.Column(row => row.Attempts),
            rows.Column(row => row.Failure),
            rows.Column(row => row.NeedsPerson ? 1 : 0),
            rows.Column(row => row.Claim),
            rows.Column(row => row.DoubtUntil.UtcTicks)
        );

    public static Task<int> DeleteAsync(Session session, string target, string subject) =>
        session.ExecuteAsync("DELETE FROM dtr_outbox WHERE target = $1 AND subject = $2", target, subject);

    /// <summary>Makes the failures of one lane due at once, in the lane that they had before they failed.</summary>
    public static Task<int> RetryAsync(Session session, string target, Lane failed, bool exceptForPerson) =>
        session.ExecuteAsync(
            "UPDATE dtr_outbox SET retry_at = 0, lane = lane - 1 WHERE target = $1 AND lane = $2 AND needs_person <= $3",
            target,
            (int)failed,
            exceptForPerson ? 0 : 1
        );

    public static async Task<(long Backlog, DateTimeOffset? Oldest, long Failing, long NeedPerson)> TotalsAsync(
        Session session,
        string target
    ) =>
        (
            await session.QueryAsync(
                """
                SELECT CAST(coalesce(sum(CASE WHEN wanted > delivered THEN wanted - delivered ELSE 1 END), 0) AS bigint), min(waiting_since), count(nullif(failure, '')), count(nullif(needs_person, 0))
                FROM dtr_outbox WHERE target = $1 AND waiting_since > 0
                """,
                row =>
                    (
                        row.GetInt64(0),
                        row.IsDBNull(1) ? (DateTimeOffset?)null : row.Time(1),
                        row.GetInt64(2),
                        row.GetInt64(3)
                    ),
                target
            )
        )[0];

    public static Task<List<OutboxRow>> FailuresAsync(Session session, string target, int limit) =>
        session.QueryAsync(
            $"SELECT {Fields} FROM dtr_outbox WHERE target = $1 AND waiting_since > 0 AND failure <> '' ORDER BY needs_person DESC, lane, waiting_since LIMIT $2",
            Read,
            target,
            limit
        );

    private static OutboxRow Read(DbDataReader row) =>
        new(row.GetString(0), row.GetInt64(1), row.GetInt64(2))
        {
            Lane = (Lane)row.GetInt32(3),
            WaitingSince = row.GetInt64(4) == 0 ? null : row.Time(4),
            RetryAt = row.Time(5),
            Attempts = row.GetInt32(6),
            Failure = row.GetString(7),
            NeedsPerson = row.GetInt32(8) != 0,
            Claim = row.GetInt64(9),
            DoubtUntil = row.Time(10),
        };
}
