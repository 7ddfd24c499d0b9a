using System.Data.Common;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Subjects;

/// <summary>A line of the subject list: the horizon, and what the subject last announced.</summary>
/// <param name="Search">One <c>name=value</c> line for each attribute, in lower case.</param>
internal sealed record SubjectRow(
    string Subject,
    DateTimeOffset Horizon,
    long Version,
    Status Status,
    bool Held,
    string Search
)
{
    public static SubjectRow Of(string subject, DateTimeOffset horizon, Change? last)
    {
        if (last is null)
        {
            return new SubjectRow(subject, horizon, Version: 0, Status.None, Held: false, Search: "");
        }

        var lines = last.State.Attributes.Select(pair => $"\n{pair.Key}={pair.Value}");
        var search = string.Concat(lines).ToLowerInvariant() + "\n";
        return new SubjectRow(subject, horizon, last.Version, last.State.Status, last.State.Held, search);
    }
}

/// <summary>The subject list.</summary>
internal static class SubjectTable
{
    /// <summary>
    /// A row of version 0 has nothing to announce, so it moves only the horizon of a row that exists.
    /// </summary>
    public static async Task UpsertAsync(Session session, IReadOnlyCollection<SubjectRow> rows)
    {
        await UpsertWholeAsync(session, [.. rows.Where(row => row.Version > 0)]);
        await UpsertHorizonsAsync(session, [.. rows.Where(row => row.Version == 0)]);
    }

    public static Task DeleteAsync(Session session, string[] subjects) =>
        session.ExecuteEachAsync("DELETE FROM dtr_subjects WHERE subject IN ({rows})", [subjects]);

    public static Task<List<SubjectRow>> RangeAsync(Session session, SubjectRange range)
    {
        var sql = $"""
            SELECT subject, horizon, version, status, held, search
            FROM dtr_subjects WHERE {range.Covers("subject")}
            """;
        return session.QueryAsync(sql, Read, range.Arguments);
    }

    /// <summary>Without their search text.</summary>
    public static Task<List<SubjectRow>> OfAsync(Session session, IReadOnlyCollection<string> subjects) =>
        session.QueryEachAsync(
            "SELECT subject, horizon, version, status, held, '' FROM dtr_subjects WHERE subject IN ({rows})",
            Read,
            [subjects.ToArray()]
        );

    public static Task<List<string>> AfterAsync(Session session, string after, int limit)
    {
        const string sql = "SELECT subject FROM dtr_subjects WHERE subject > $1 ORDER BY subject LIMIT $2";
        return session.QueryAsync(sql, row => row.GetString(0), after, limit);
    }

    /// <summary>Subjects whose horizon lies in the future.</summary>
    public static Task<List<string>> AheadAsync(Session session, DateTimeOffset now, string after, int limit)
    {
        const string sql = """
            SELECT subject FROM dtr_subjects
            WHERE subject > $1 AND horizon > $2
            ORDER BY subject LIMIT $3
            """;
        return session.QueryAsync(sql, row => row.GetString(0), after, now.UtcTicks, limit);
    }

    public static async Task<long> CountAsync(Session session) =>
        await session.NumberAsync("SELECT count(*) FROM dtr_subjects") ?? 0;

    private static Task UpsertWholeAsync(Session session, List<SubjectRow> rows)
    {
        const string sql = """
            INSERT INTO dtr_subjects (subject, horizon, version, status, held, search) {rows}
            ON CONFLICT (subject) DO UPDATE
            SET horizon = excluded.horizon, version = excluded.version, status = excluded.status,
                held = excluded.held, search = excluded.search
            """;
        return session.ExecuteEachAsync(
            sql,
            rows.Column(row => row.Subject),
            rows.Column(row => row.Horizon.UtcTicks),
            rows.Column(row => row.Version),
            rows.Column(row => (int)row.Status),
            rows.Column(row => row.Held ? 1 : 0),
            rows.Column(row => row.Search)
        );
    }

    private static Task UpsertHorizonsAsync(Session session, List<SubjectRow> rows)
    {
        const string sql = """
            INSERT INTO dtr_subjects (subject, horizon) {rows}
            ON CONFLICT (subject) DO UPDATE SET horizon = excluded.horizon
            """;
        return session.ExecuteEachAsync(sql, rows.Column(row => row.Subject), rows.Column(row => row.Horizon.UtcTicks));
    }

    private static SubjectRow Read(DbDataReader row) =>
        new(
            Subject: row.GetString(0),
            Horizon: row.Time(1),
            Version: row.GetInt64(2),
            Status: (Status)row.GetInt32(3),
            Held: row.GetInt32(4) != 0,
            Search: row.GetString(5)
        );
}
