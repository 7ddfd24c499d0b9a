using Dtr.Core.Sources;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Sources;

/// <summary>The last version that was dealt with of each fetched file.</summary>
internal static class SeenFileTable
{
    public static Task<List<SeenFile>> OfAsync(Session session, string source) =>
        session.QueryAsync(
            "SELECT name, file_time, sha256 FROM dtr_source_files WHERE source = $1",
            row => new SeenFile(row.GetString(0), row.Time(1), row.GetString(2)),
            source
        );

    public static Task SetAsync(Session session, string source, SeenFile file)
    {
        const string sql = """
            INSERT INTO dtr_source_files (source, name, file_time, sha256) VALUES ($1, $2, $3, $4)
            ON CONFLICT (source, name) DO UPDATE SET file_time = excluded.file_time, sha256 = excluded.sha256
            """;
        return session.ExecuteAsync(sql, source, file.Name, file.Time.UtcTicks, file.Sha256);
    }

    public static Task ForgetBeforeAsync(Session session, string source, DateTimeOffset time) =>
        session.ExecuteAsync(
            "DELETE FROM dtr_source_files WHERE source = $1 AND file_time < $2",
            source,
            time.UtcTicks
        );
}
