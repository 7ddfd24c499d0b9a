using System.Data.Common;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Subjects;

/// <summary>Whole subjects, in order.</summary>
/// <param name="Last">Where the next page starts, or null at the end.</param>
internal sealed record JournalPage(List<SubjectJournal> Subjects, string? Last);

/// <summary>Reads the journal. Only Akka.Persistence.Sql writes it.</summary>
internal static class JournalTable
{
    private const int PageRows = 2000;
    private const int PageBytes = 4 * 1024 * 1024;

    private const string SelectRows = """
        SELECT persistence_id, sequence_number, message, EXISTS (
          SELECT 1 FROM dtr_damage d WHERE d.subject = j.persistence_id AND d.sequence_number = j.sequence_number
        )
        FROM dtr_journal j
        """;

    // A last row that is known to be missing leaves no gap, so it is read as a row with no content.
    private const string SelectMissingRows = """
        SELECT subject, sequence_number, NULL, true FROM dtr_damage d
        WHERE NOT EXISTS (
          SELECT 1 FROM dtr_journal j WHERE j.persistence_id = d.subject AND j.sequence_number = d.sequence_number
        )
        """;

    /// <summary>Every row of these subjects, each subject's in order.</summary>
    public static Task<List<JournalRow>> RowsAsync(Session session, string[] subjects)
    {
        const string sql = $$"""
            {{SelectRows}} WHERE persistence_id IN ({rows})
            UNION ALL {{SelectMissingRows}} AND subject IN ({rows})
            ORDER BY sequence_number
            """;
        return session.QueryEachAsync(sql, ReadRow, [subjects]);
    }

    /// <summary>One journal for each of these subjects, in the same order. An unknown subject's is empty.</summary>
    public static async Task<List<SubjectJournal>> ReadAsync(Session session, string[] subjects)
    {
        var rows = await RowsAsync(session, subjects);
        var bySubject = rows.ToLookup(row => row.Subject);
        return [.. subjects.Select(subject => SubjectJournal.Of(subject, JournalRow.Decode(bySubject[subject])))];
    }

    /// <param name="projectedOnly">Leaves out the rows that are still pending, to compare like with like.</param>
    public static async Task<JournalPage> PageAsync(Session session, string after, bool projectedOnly = false)
    {
        var range = new SubjectRange(after, await LastOfPageAsync(session, after));
        var notPending = "AND NOT EXISTS (SELECT 1 FROM dtr_pending p WHERE p.ordering = j.ordering)";
        var sql = $"""
            {SelectRows}
            WHERE {range.Covers("persistence_id")} {(projectedOnly ? notPending : "")}
            UNION ALL {SelectMissingRows} AND {range.Covers("subject")}
            ORDER BY persistence_id, sequence_number
            """;

        var rows = new List<JournalRow>();
        var bytes = 0L;
        var tookAll = await session.ScanAsync(sql, TakeIfRoom, range.Arguments);
        var subjects = rows.GroupBy(
            row => row.Subject,
            (subject, own) => SubjectJournal.Of(subject, JournalRow.Decode(own))
        );
        return new JournalPage([.. subjects], tookAll ? range.Last : rows[^1].Subject);

        // A page ends only between two subjects.
        bool TakeIfRoom(DbDataReader reader)
        {
            var row = ReadRow(reader);
            if (bytes > PageBytes && row.Subject != rows[^1].Subject)
            {
                return false;
            }

            bytes += row.Message.Length;
            rows.Add(row);
            return true;
        }
    }

    private static Task<string?> LastOfPageAsync(Session session, string after)
    {
        var sql = $"""
            SELECT persistence_id FROM dtr_journal WHERE persistence_id > $1
            ORDER BY persistence_id LIMIT 1 OFFSET {PageRows}
            """;
        return session.TextAsync(sql, after);
    }

    private static JournalRow ReadRow(DbDataReader row) =>
        new(
            Subject: row.GetString(0),
            SequenceNumber: row.GetInt64(1),
            Message: row.BytesOrNone(2),
            WasFoundDamaged: row.GetBoolean(3)
        );
}
