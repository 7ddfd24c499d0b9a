using System.Data.Common;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Subjects;

/// <param name="Entry">Without its records.</param>
internal readonly record struct PendingEntry(long SequenceNumber, Entry Entry);

/// <summary>The oldest journal rows that are not yet in the derived tables.</summary>
internal sealed class PendingBatch
{
    public List<long> Orderings { get; } = [];

    public List<PendingEntry> Entries { get; } = [];

    public List<RowKey> Damaged { get; } = [];
}

/// <summary>How much is pending. Rows are numbered in the order in which they were written.</summary>
internal sealed record PendingRange(long Count, long? Oldest, long? Newest);

/// <summary>
/// The journal rows that the projector has yet to see. A trigger fills it in the writer's transaction.
/// </summary>
internal static class PendingTable
{
    public static async Task<PendingRange> RangeAsync(Session session)
    {
        var rows = await session.QueryAsync(
            "SELECT count(*), min(ordering), max(ordering) FROM dtr_pending",
            row => new PendingRange(row.GetInt64(0), row.OptionalNumber(1), row.OptionalNumber(2))
        );
        return rows[0];
    }

    public static Task<long?> OldestAsync(Session session) =>
        session.NumberAsync("SELECT min(ordering) FROM dtr_pending");

    public static Task<long?> NewestAsync(Session session) =>
        session.NumberAsync("SELECT max(ordering) FROM dtr_pending");

    /// <summary>Reads until either limit is reached.</summary>
    public static async Task<PendingBatch> ReadAsync(Session session, int mostRows, int mostBytes)
    {
        var sql = $"""
            SELECT p.ordering, p.bytes, j.persistence_id, j.sequence_number, j.message
            FROM dtr_pending p LEFT JOIN dtr_journal j ON j.ordering = p.ordering
            ORDER BY p.ordering LIMIT {mostRows}
            """;
        var batch = new PendingBatch();
        var bytes = 0L;
        await session.ScanAsync(sql, Take);
        return batch;

        bool Take(DbDataReader row)
        {
            batch.Orderings.Add(row.GetInt64(0));
            if (row.OptionalText(2) is not { } subject)
            {
                // The journal row has been deleted, and with it the name of its subject.
                return true;
            }

            var message = row.BytesOrNone(4);
            var writtenLength = row.OptionalNumber(1) ?? message.Length;
            var entry = JournalRow.TryDecodeWithoutRecords(subject, message);
            if (entry is null || writtenLength != message.Length)
            {
                batch.Damaged.Add(new RowKey(subject, row.GetInt64(3)));
            }
            else
            {
                batch.Entries.Add(new PendingEntry(row.GetInt64(3), entry));
            }

            bytes += message.Length;
            return bytes < mostBytes;
        }
    }

    public static Task DeleteAsync(Session session, long[] orderings) =>
        session.ExecuteEachAsync("DELETE FROM dtr_pending WHERE ordering IN ({rows})", [orderings]);
}
