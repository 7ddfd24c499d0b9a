using Dtr.Storage.Databases;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Imports;

internal static class SourceTable
{
    public static Task<List<Wire.Source>> AllAsync(Session session) =>
        session.QueryAsync(
            "SELECT name, is_log, as_of, run, finished, row_count, rejected, imported_at FROM dtr_sources ORDER BY name",
            row =>
            {
                var source = new Wire.Source
                {
                    Name = row.GetString(0),
                    IsLog = row.GetInt32(1) != 0,
                    AsOf = row.GetInt64(2),
                    Run = row.GetInt64(3),
                    Finished = row.GetInt32(4) != 0,
                    Rows = row.GetInt64(5),
                    Rejected = row.GetInt64(6),
                };
                if (!row.IsDBNull(7))
                {
                    source.ImportedAt = row.GetInt64(7);
                }

                return source;
            }
        );

    /// <summary>Changes nothing if another import has taken the source since <paramref name="expectedRun"/>.</summary>
    public static Task<int> UpdateAsync(Session session, Wire.Source source, long expectedRun, DateTimeOffset now) =>
        session.ExecuteAsync(
            """
            INSERT INTO dtr_sources (name, is_log, as_of, run, finished, row_count, rejected, imported_at) VALUES ($1, $2, $3, $4, $5, $6, $7, nullif($8, 0))
            ON CONFLICT (name) DO UPDATE SET as_of = excluded.as_of, run = excluded.run, finished = excluded.finished, row_count = excluded.row_count,
              rejected = excluded.rejected, imported_at = coalesce(excluded.imported_at, dtr_sources.imported_at)
            WHERE dtr_sources.run = $9
            """,
            source.Name,
            source.IsLog ? 1 : 0,
            source.AsOf,
            source.Run,
            source.Finished ? 1 : 0,
            source.Rows,
            source.Rejected,
            source.Finished ? now.UtcTicks : 0L,
            expectedRun
        );
}
