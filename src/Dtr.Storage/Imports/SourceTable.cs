using System.Data.Common;
using Dtr.Core.Imports;
using Dtr.Protocol.Imports;
using Dtr.Storage.Databases;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Imports;

/// <summary>Each source's newest import, and its memory.</summary>
internal static class SourceTable
{
    public static Task<List<SourceImport>> AllAsync(Session session)
    {
        const string sql = """
            SELECT name, is_log, as_of, run, finished, row_count, rejected, imported_at
            FROM dtr_sources
            ORDER BY name
            """;
        return session.QueryAsync(sql, Read);
    }

    public static async Task<SourceMemory> MemoryAsync(Session session, string source)
    {
        var stored = await session.QueryAsync(
            "SELECT memory FROM dtr_sources WHERE name = $1",
            row => row.BytesOrNone(0),
            source
        );
        return Wire.SourceMemory.Parser.ParseFrom(stored.FirstOrDefault() ?? []).ToModel();
    }

    public static async Task UpdateAsync(Session session, SourceUpdate update)
    {
        var import = update.Import;
        await UpdateAsync(session, import, update.ExpectedRun);
        if (update.Memory is { } memory)
        {
            const string sql = "UPDATE dtr_sources SET memory = $3 WHERE name = $1 AND run = $2";
            await session.ExecuteAsync(sql, import.Source, import.Run, memory.ToWire().ToByteArray());
        }
    }

    private static Task<int> UpdateAsync(Session session, SourceImport import, long expectedRun)
    {
        const string sql = """
            INSERT INTO dtr_sources (name, is_log, as_of, run, finished, row_count, rejected, imported_at)
            VALUES ($1, $2, $3, $4, $5, $6, $7, nullif($8, 0))
            ON CONFLICT (name) DO UPDATE
            SET as_of = excluded.as_of, run = excluded.run, finished = excluded.finished,
                row_count = excluded.row_count, rejected = excluded.rejected,
                imported_at = coalesce(excluded.imported_at, dtr_sources.imported_at)
            WHERE dtr_sources.run = $9
            """;
        return session.ExecuteAsync(
            sql,
            import.Source,
            import.Kind == SourceKind.ActionLog ? 1 : 0,
            import.AsOf.UtcTicks,
            import.Run,
            import.Finished ? 1 : 0,
            import.Rows,
            import.Rejected,
            import.ImportedAt?.UtcTicks ?? 0L,
            expectedRun
        );
    }

    private static SourceImport Read(DbDataReader row)
    {
        var kind = row.GetInt32(1) != 0 ? SourceKind.ActionLog : SourceKind.Roster;
        return new SourceImport(row.GetString(0), kind, AsOf: row.Time(2), Run: row.GetInt64(3))
        {
            Finished = row.GetInt32(4) != 0,
            Rows = row.GetInt64(5),
            Rejected = row.GetInt64(6),
            ImportedAt = row.OptionalTime(7),
        };
    }
}
