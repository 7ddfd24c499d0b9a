using System.Data.Common;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Subjects;

internal readonly record struct FactKey(string Subject, string FactId)
{
    public static FactKey Of(ScheduledAction action) => new(action.Subject, action.FactId);
}

/// <summary>A line of the due index.</summary>
internal readonly record struct DueAction(string Subject, DateTimeOffset DueAt);

/// <summary>Every scheduled action. Its index by time is the due index.</summary>
internal static class ScheduleTable
{
    private const string Fields = "subject, fact_id, operation, effective_at, engagement, effective_sequence, sequence";
    private const string Order = "effective_at, subject, effective_sequence, sequence, fact_id";

    public static Task UpsertAsync(Session session, IReadOnlyCollection<ScheduledAction> actions)
    {
        const string sql = $$"""
            INSERT INTO dtr_schedule ({{Fields}}) {rows}
            ON CONFLICT (subject, fact_id) DO UPDATE
            SET operation = excluded.operation, effective_at = excluded.effective_at, engagement = excluded.engagement,
                effective_sequence = excluded.effective_sequence, sequence = excluded.sequence
            """;
        return session.ExecuteEachAsync(
            sql,
            actions.Column(action => action.Subject),
            actions.Column(action => action.FactId),
            actions.Column(action => (int)action.Operation),
            actions.Column(action => action.EffectiveAt.UtcTicks),
            actions.Column(action => action.Engagement),
            actions.Column(action => action.EffectiveSequence),
            actions.Column(action => action.Sequence)
        );
    }

    public static Task DeleteAsync(Session session, IReadOnlyCollection<FactKey> facts) =>
        session.ExecuteEachAsync(
            "DELETE FROM dtr_schedule WHERE (subject, fact_id) IN ({rows})",
            facts.Column(fact => fact.Subject),
            facts.Column(fact => fact.FactId)
        );

    public static Task DeleteAllOfAsync(Session session, string subject) =>
        session.ExecuteAsync("DELETE FROM dtr_schedule WHERE subject = $1", subject);

    /// <summary>Soonest first, and each subject's in the order in which they will apply.</summary>
    public static Task<List<ScheduledAction>> UpcomingAsync(
        Session session,
        ScheduledAction? after,
        DateTimeOffset until,
        int limit
    )
    {
        // The first comparison is implied by the second. It is the one that the due index can serve.
        const string sql = $"""
            SELECT {Fields} FROM dtr_schedule
            WHERE (effective_at, subject) >= ($1, $2) AND ({Order}) > ($1, $2, $3, $4, $5) AND effective_at <= $6
            ORDER BY {Order} LIMIT $7
            """;
        return session.QueryAsync(
            sql,
            Read,
            after?.EffectiveAt.UtcTicks ?? -1,
            after?.Subject ?? "",
            after?.EffectiveSequence ?? 0,
            after?.Sequence ?? 0,
            after?.FactId ?? "",
            until.UtcTicks,
            limit
        );
    }

    /// <summary>Leaves out the subjects that are set aside, for which nothing fires.</summary>
    public static Task<List<DueAction>> DueAsync(Session session, DateTimeOffset until, int limit)
    {
        var sql = $"""
            SELECT subject, effective_at FROM dtr_schedule
            WHERE effective_at <= $1 AND {DamageTable.IsNotSetAside("dtr_schedule")}
            ORDER BY effective_at, subject LIMIT $2
            """;
        return session.QueryAsync(sql, row => new DueAction(row.GetString(0), row.Time(1)), until.UtcTicks, limit);
    }

    public static async Task<long> CountSubjectsDueAsync(Session session, DateTimeOffset until)
    {
        // The concatenation keeps the planners on the due index, away from a walk of every subject.
        var sql = $"""
            SELECT count(DISTINCT subject || '') FROM dtr_schedule
            WHERE effective_at <= $1 AND {DamageTable.IsNotSetAside("dtr_schedule")}
            """;
        return await session.NumberAsync(sql, until.UtcTicks) ?? 0;
    }

    public static Task<List<ScheduledAction>> OfAsync(Session session, string subject) =>
        session.QueryAsync($"SELECT {Fields} FROM dtr_schedule WHERE subject = $1", Read, subject);

    public static Task<List<ScheduledAction>> RangeAsync(Session session, SubjectRange range) =>
        session.QueryAsync($"SELECT {Fields} FROM dtr_schedule WHERE {range.Covers("subject")}", Read, range.Arguments);

    private static ScheduledAction Read(DbDataReader row) =>
        new()
        {
            Subject = row.GetString(0),
            FactId = row.GetString(1),
            Operation = (Operation)row.GetInt32(2),
            EffectiveAt = row.Time(3),
            Engagement = row.GetString(4),
            EffectiveSequence = row.GetInt64(5),
            Sequence = row.GetInt64(6),
        };
}
