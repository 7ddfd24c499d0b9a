using System.Data.Common;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Subjects;

/// <summary>A journal row as Akka.Persistence sees it.</summary>
internal sealed record JournalRow(
    string Subject,
    long SequenceNumber,
    bool Deleted,
    long Created,
    string Manifest,
    int SerializerId,
    byte[] Message
);

/// <summary>Whole subjects, in order.</summary>
/// <param name="Last">Where the next page starts, or null at the end.</param>
internal sealed record JournalPage(List<SubjectJournal> Subjects, string? Last);

/// <summary>Reads the journal. Only Akka.Persistence.Sql writes it.</summary>
internal static class JournalTable
{
    private const int PageRows = 2000;
    private const int PageBytes = 4 * 1024 * 1024;

    /// <summary>Every row of these subjects, each subject's in order.</summary>
    public static Task<List<JournalRow>> RowsAsync(Session session, string[] subjects)
    {
        const string sql = """
            SELECT persistence_id, sequence_number, deleted, created, manifest, identifier, message
            FROM dtr_journal
            WHERE persistence_id IN ({rows})
            ORDER BY sequence_number
            """;
        return session.QueryEachAsync(sql, ReadRow, [subjects]);
    }

    /// <summary>Null if there is no such subject.</summary>
    public static async Task<SubjectJournal?> OfAsync(Session session, string subject)
    {
        var rows = await RowsAsync(session, [subject]);
        return rows.Count == 0 ? null : JournalOf(subject, rows);
    }

    /// <summary>One journal for each of these subjects, in the same order. An unknown subject's is empty.</summary>
    public static async Task<List<SubjectJournal>> ReadAsync(Session session, string[] subjects)
    {
        var rows = await RowsAsync(session, subjects);
        var bySubject = rows.ToLookup(row => row.Subject);
        return [.. subjects.Select(subject => JournalOf(subject, bySubject[subject]))];
    }

    /// <param name="projectedOnly">Leaves out the rows that are still pending, to compare like with like.</param>
    public static async Task<JournalPage> PageAsync(Session session, string after, bool projectedOnly = false)
    {
        var range = new SubjectRange(after, await LastOfPageAsync(session, after));
        var notPending = "AND NOT EXISTS (SELECT 1 FROM dtr_pending p WHERE p.ordering = j.ordering)";
        var sql = $"""
            SELECT persistence_id, message
            FROM dtr_journal j
            WHERE {range.Covers("persistence_id")} {(projectedOnly ? notPending : "")}
            ORDER BY persistence_id, sequence_number
            """;

        var subjects = new List<SubjectJournal>();
        var bytes = 0L;
        var tookAll = await session.ScanAsync(sql, TakeIfRoom, range.Arguments);
        return new JournalPage(subjects, tookAll ? range.Last : subjects[^1].Subject);

        // A page ends only between two subjects.
        bool TakeIfRoom(DbDataReader row)
        {
            var subject = row.GetString(0);
            if (subjects.Count == 0 || subjects[^1].Subject != subject)
            {
                if (bytes > PageBytes)
                {
                    return false;
                }

                subjects.Add(new SubjectJournal(subject, []));
            }

            var message = row.Bytes(1);
            bytes += message.Length;
            subjects[^1].Entries.Add(Decode(subject, message));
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
            Deleted: row.GetBoolean(2),
            Created: row.GetInt64(3),
            Manifest: row.GetString(4),
            SerializerId: row.GetInt32(5),
            Message: row.Bytes(6)
        );

    private static SubjectJournal JournalOf(string subject, IEnumerable<JournalRow> rows) =>
        new(subject, [.. rows.Select(row => Decode(subject, row.Message))]);

    private static Entry Decode(string subject, byte[] message)
    {
        try
        {
            var entry = Wire.Entry.Parser.ParseFrom(message);
            return entry.Stored is null ? throw Damaged(subject, cause: null) : entry.ToModel();
        }
        catch (InvalidProtocolBufferException damage)
        {
            throw Damaged(subject, damage);
        }
    }

    private static DtrException Damaged(string subject, Exception? cause) =>
        new($"The journal of {Text.Quote(subject)} has a damaged row. Restore it from a backup.", cause);
}
