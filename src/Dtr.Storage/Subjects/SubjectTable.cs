using Dtr.Storage.Databases;

namespace Dtr.Storage.Subjects;

/// <summary>A line of the subject list: the horizon, and what the subject last announced.</summary>
internal sealed record SubjectRow(
    string Subject,
    DateTimeOffset Horizon,
    long Version,
    Status Status,
    bool Held,
    string Search
)
{
    public static SubjectRow Of(string subject, DateTimeOffset horizon, Change? last) =>
        last is null
            ? new(subject, horizon, 0, Status.None, false, "")
            : new(
                subject,
                horizon,
                last.Version,
                last.State.Status,
                last.State.Held,
                SearchText(last.State.Attributes)
            );

    /// <summary>One <c>name=value</c> line for each attribute, in one letter case.</summary>
    public static string SearchText(AttributeSet attributes) =>
        string.Concat(attributes.Select(pair => $"\n{pair.Key}={pair.Value}")).ToLowerInvariant() + "\n";
}

internal static class SubjectTable
{
    /// <summary>A row of version 0 has nothing to announce, so it moves only the horizon of a row that exists.</summary>
    public static async Task UpsertAsync(Session session, IReadOnlyCollection<SubjectRow> rows)
    {
        List<SubjectRow> changed = [.. rows.Where(row => row.Version > 0)],
            unchanged = [.. rows.Where(row => row.Version == 0)];
        await session.ExecuteEachAsync(
            """
            INSERT INTO dtr_subjects (subject, horizon, version, status, held, search) {rows} ON CONFLICT (subject) DO UPDATE
            SET horizon = excluded.horizon, version = excluded.version, status = excluded.status, held = excluded.held, search = excluded.search
            """,
            changed.Column(row => row.Subject),
            changed.Column(row => row.Horizon.UtcTicks),
            changed.Column(row => row.Version),
            changed.Column(row => (int)row.Status),
            changed.Column(row => row.Held ? 1 : 0),
            changed.Column(row => row.Search)
        );
        await session.ExecuteEachAsync(
            "INSERT INTO dtr_subjects (subject, horizon) {rows} ON CONFLICT (subject) DO UPDATE SET horizon = excluded.horizon",
            unchanged.Column(row => row.Subject),
            unchanged.Column(row => row.Horizon.UtcTicks)
        );
    }

    public static Task DeleteAsync(Session session, string[] subjects) =>
        session.ExecuteEachAsync("DELETE FROM dtr_subjects WHERE subject IN ({rows})", [subjects]);

    public static Task<List<SubjectRow>> RangeAsync(Session session, SubjectRange range) =>
        session.QueryAsync(
            $"SELECT subject, horizon, version, status, held, search FROM dtr_subjects WHERE {range.Covers("subject")}",
            row => new SubjectRow(
                row.GetString(0),
                row.Time(1),
                row.GetInt64(2),
                (Status)row.GetInt32(3),
                row.GetInt32(4) != 0,
                row.GetString(5)
            ),
            range.Arguments
        );

    public static Task<List<string>> AfterAsync(Session session, string after, int limit) =>
        session.QueryAsync(
            "SELECT subject FROM dtr_subjects WHERE subject > $1 ORDER BY subject LIMIT $2",
            row => row.GetString(0),
            after,
            limit
        );

    /// <summary>Subjects whose horizon lies in the future.</summary>
    public static Task<List<string>> AheadAsync(Session session, DateTimeOffset now, string after, int limit) =>
        session.QueryAsync(
            "SELECT subject FROM dtr_subjects WHERE subject > $1 AND horizon > $2 ORDER BY subject LIMIT $3",
            row => row.GetString(0),
            after,
            now.UtcTicks,
            limit
        );

    public static async Task<long> CountAsync(Session session) =>
        await session.NumberAsync("SELECT count(*) FROM dtr_subjects") ?? 0;
}
