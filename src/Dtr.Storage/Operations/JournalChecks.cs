using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Storage.Operations;

/// <summary>A journal row that this node has seen committed.</summary>
/// <param name="CommittedBy">By the writer's clock. A row with this key that was created later is another row.</param>
internal sealed record CommittedRow(string Subject, long SequenceNumber, DateTimeOffset CommittedBy);

/// <summary>What the health checks ask of the journal.</summary>
internal static class JournalChecks
{
    private const int TrialRowBytes = 400;

    /// <summary>Adds and reads rows that belong to nobody. The caller must roll them back.</summary>
    public static async Task WriteTrialRowsAsync(Session session, int count)
    {
        const string sql = """
            INSERT INTO dtr_journal (persistence_id, message, deleted, sequence_number, created) {rows}
            """;

        // No subject's id has a control character. The random part keeps two nodes from waiting for each other's keys.
        var prefix = $"\u0001trial-{Guid.NewGuid():N}";
        var ids = Enumerable.Range(0, count).Select(number => $"{prefix}-{number}").ToArray();
        var message = new byte[TrialRowBytes];
        await session.ExecuteEachAsync(
            sql,
            ids,
            ids.Column(_ => message),
            ids.Column(_ => false),
            ids.Column(_ => 1L),
            ids.Column(_ => 0L)
        );
        await JournalTable.RowsAsync(session, [ids[0]]);
    }

    public static async Task<bool> HoldsAllAsync(Session session, IReadOnlyCollection<CommittedRow> rows)
    {
        const string sql = """
            WITH seen (subject, number, committed_by) AS ({rows})
            SELECT subject FROM seen
            WHERE NOT EXISTS (
              SELECT 1 FROM dtr_journal
              WHERE persistence_id = subject AND sequence_number = number AND created <= committed_by
            )
            """;
        var lost = await session.QueryEachAsync(
            sql,
            row => row.GetString(0),
            rows.Column(row => row.Subject),
            rows.Column(row => row.SequenceNumber),
            rows.Column(row => row.CommittedBy.UtcTicks)
        );
        return lost.Count == 0;
    }
}
