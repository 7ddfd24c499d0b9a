using System.Data.Common;
using Dtr.Core.Sources;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Sources;

/// <summary>How each source that the nodes run is doing.</summary>
internal static class WatchTable
{
    public static Task<List<SourceWatch>> AllAsync(Session session) =>
        session.QueryAsync(
            "SELECT source, since, trouble, repeated_at, tried_mapping, tried_approval FROM dtr_source_watches",
            Read
        );

    public static Task SetAsync(Session session, SourceWatch watch)
    {
        const string sql = """
            INSERT INTO dtr_source_watches (source, since, trouble, repeated_at, tried_mapping, tried_approval)
            VALUES ($1, $2, nullif($3, ''), nullif($4, 0), $5, nullif($6, 0))
            ON CONFLICT (source) DO UPDATE
            SET trouble = excluded.trouble, repeated_at = excluded.repeated_at,
                tried_mapping = excluded.tried_mapping, tried_approval = excluded.tried_approval
            """;
        return session.ExecuteAsync(
            sql,
            watch.Source,
            watch.Since.UtcTicks,
            watch.Trouble ?? "",
            watch.RepeatedAt?.UtcTicks ?? 0L,
            watch.TriedMapping,
            watch.TriedApproval ?? 0L
        );
    }

    private static SourceWatch Read(DbDataReader row) =>
        new(row.GetString(0), Since: row.Time(1))
        {
            Trouble = row.OptionalText(2),
            RepeatedAt = row.OptionalTime(3),
            TriedMapping = row.GetString(4),
            TriedApproval = row.OptionalNumber(5),
        };
}
