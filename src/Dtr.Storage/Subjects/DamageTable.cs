using Dtr.Core.Subjects;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Subjects;

internal readonly record struct RowKey(string Subject, long SequenceNumber);

/// <summary>The journal rows that were found damaged. A row stays listed after it is mended.</summary>
internal static class DamageTable
{
    /// <summary>A condition on a query's <c>subject</c>, which leaves out those that are set aside.</summary>
    public static string IsNotSetAside(string table) =>
        $"NOT EXISTS (SELECT 1 FROM dtr_damage d WHERE d.subject = {table}.subject AND d.mended = 0)";

    public static Task AddAsync(Session session, IReadOnlyCollection<RowKey> rows)
    {
        const string sql = """
            INSERT INTO dtr_damage (subject, sequence_number) {rows}
            ON CONFLICT (subject, sequence_number) DO UPDATE SET mended = 0
            """;
        return session.ExecuteEachAsync(sql, rows.Column(row => row.Subject), rows.Column(row => row.SequenceNumber));
    }

    public static Task AddAsync(Session session, IEnumerable<SubjectJournal> journals)
    {
        var rows =
            from journal in journals
            from row in journal.DamagedRows
            select new RowKey(journal.Subject, row.SequenceNumber);
        return AddAsync(session, [.. rows]);
    }

    public static Task MarkMendedAsync(Session session, string subject) =>
        session.ExecuteAsync("UPDATE dtr_damage SET mended = 1 WHERE subject = $1", subject);

    public static async Task<bool> WasEverDamagedAsync(Session session, string subject) =>
        await session.NumberAsync("SELECT count(*) FROM dtr_damage WHERE subject = $1", subject) > 0;

    public static async Task<HashSet<string>> SetAsideIdsAsync(Session session) =>
        [.. await session.QueryAsync("SELECT subject FROM dtr_damage WHERE mended = 0", row => row.GetString(0))];

    public static Task<List<SetAsideSubject>> SetAsideAsync(Session session, int limit)
    {
        const string sql = """
            SELECT subject, (SELECT min(effective_at) FROM dtr_schedule s WHERE s.subject = d.subject)
            FROM dtr_damage d WHERE mended = 0
            GROUP BY subject ORDER BY subject LIMIT $1
            """;
        return session.QueryAsync(sql, row => new SetAsideSubject(row.GetString(0), row.OptionalTime(1)), limit);
    }
}
