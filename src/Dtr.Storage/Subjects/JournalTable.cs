using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Subjects;

internal sealed record JournalRow(
    string Subject,
    long SequenceNumber,
    bool Deleted,
    long Created,
    string Manifest,
    int SerializerId,
    byte[] Message
);

/// <summary>Whole subjects in order. <paramref name="Last"/> is where the next page starts, or null at the end.</summary>
internal sealed record JournalPage(List<SubjectJournal> Subjects, string? Last);

/// <summary>Reads the journal. Only Akka.Persistence.Sql writes it.</summary>
internal static class JournalTable
{
    private const int PageRows = 2000;
    private const int PageBytes = 4 * 1024 * 1024;

    /// <summary>Every row of these subjects, each subject's in order.</summary>
    public static Task<List<JournalRow>> RowsAsync(Session session, string[] subjects) =>
        session.QueryEachAsync(
            """
            SELECT persistence_id, sequence_number, deleted, created, manifest, identifier, message
            FROM dtr_journal WHERE persistence_id IN ({rows}) ORDER BY sequence_number
            """,
            row => new JournalRow(
                row.GetString(0),
                row.GetInt64(1),
                row.GetBoolean(2),
                row.GetInt64(3),
                row.GetString(4),
                row.GetInt32(5),
                row.Bytes(6)
            ),
            [subjects]
        );

    /// <summary>One journal for each of these subjects, in the same order. That of an unknown subject is empty.</summary>
    public static async Task<List<SubjectJournal>> ReadAsync(Session session, params string[] subjects)
    {
        var rows = (await RowsAsync(session, subjects)).ToLookup(row => row.Subject);
        return
        [
            .. subjects.Select(subject => new SubjectJournal(
                subject,
                [.. rows[subject].Select(row => Parse(subject, row.Message))]
            )),
        ];
    }

    /// <param name="projectedOnly">Leaves out the rows that are still pending, to compare like with like.</param>
    public static async Task<JournalPage> PageAsync(Session session, string after, bool projectedOnly = false)
    {
        var last = await session.TextAsync(
            $"SELECT persistence_id FROM dtr_journal WHERE persistence_id > $1 ORDER BY persistence_id LIMIT 1 OFFSET {PageRows}",
            after
        );
        var range = new SubjectRange(after, last);
        var (subjects, bytes) = (new List<SubjectJournal>(), 0L);
        var whole = await session.ScanAsync(
            $"""
            SELECT persistence_id, message FROM dtr_journal j WHERE {range.Covers("persistence_id")}
            {(projectedOnly ? "AND NOT EXISTS (SELECT 1 FROM dtr_pending p WHERE p.ordering = j.ordering)" : "")}
            ORDER BY persistence_id, sequence_number
            """,
            row =>
            {
                var subject = row.GetString(0);
                if (subjects.Count == 0 || subjects[^1].Subject != subject)
                {
                    if (bytes > PageBytes)
                    {
                        return false;
                    }

                    subjects.Add(new(subject, []));
                }

                var message = row.Bytes(1);
                bytes += message.Length;
                subjects[^1].Entries.Add(Parse(subject, message));
                return true;
            },
            range.Arguments
        );
        return new(subjects, whole ? last : subjects[^1].Subject);
    }

    private static Entry Parse(string subject, byte[] message)
    {
        try
        {
            return Wire.Entry.Parser.ParseFrom(message) is { Stored: not null } entry
                ? entry.ToModel()
                : throw new InvalidDataException();
        }
        catch (Exception damage) when (damage is InvalidProtocolBufferException or InvalidDataException)
        {
            throw new DtrException(
                $"The journal of {Text.Quote(subject)} has a damaged row. Restore it from a backup.",
                damage
            );
        }
    }
}

/// <summary>The subjects after one, up to and including another or to the end.</summary>
internal sealed record SubjectRange(string After, string? Last)
{
    public object[] Arguments => Last is null ? [After] : [After, Last];

    public string Covers(string column) => Last is null ? $"{column} > $1" : $"{column} > $1 AND {column} <= $2";
}
