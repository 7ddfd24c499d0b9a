using System.Data.Common;
using Dtr.Core.Subjects;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Subjects;

/// <summary>A journal entry that is not yet in the derived tables.</summary>
internal sealed record PendingEntry(long Ordering, Entry Entry);

/// <summary>
/// The journal rows that the projector has yet to see. A trigger fills it in the writer's transaction.
/// </summary>
internal static class PendingTable
{
    public static async Task<long> CountAsync(Session session) =>
        await session.NumberAsync("SELECT count(*) FROM dtr_pending") ?? 0;

    public static Task<long?> OldestAsync(Session session) =>
        session.NumberAsync("SELECT min(ordering) FROM dtr_pending");

    public static Task<long?> NewestAsync(Session session) =>
        session.NumberAsync("SELECT max(ordering) FROM dtr_pending");

    /// <summary>The oldest entries, until either limit is reached.</summary>
    public static async Task<List<PendingEntry>> ReadAsync(Session session, int mostRows, int mostBytes)
    {
        var sql = $"""
            SELECT ordering, (SELECT message FROM dtr_journal j WHERE j.ordering = p.ordering)
            FROM dtr_pending p
            ORDER BY ordering LIMIT {mostRows}
            """;
        var entries = new List<PendingEntry>();
        var bytes = 0L;
        await session.ScanAsync(sql, Take);
        return entries;

        bool Take(DbDataReader row)
        {
            var ordering = row.GetInt64(0);
            var message = row.Bytes(1);
            var entry = Wire.Entry.Parser.ParseFrom(message).ToModelWithoutRecords();
            entries.Add(new PendingEntry(ordering, entry));
            bytes += message.Length;
            return bytes < mostBytes;
        }
    }

    public static Task DeleteAsync(Session session, long[] orderings) =>
        session.ExecuteEachAsync("DELETE FROM dtr_pending WHERE ordering IN ({rows})", [orderings]);
}
