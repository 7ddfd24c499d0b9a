using System.Globalization;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Schema;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Subjects;

/// <summary>The change feed. Cursors are handed out under the projection lock, so they commit in order and a reader misses none.</summary>
internal static class ChangeTable
{
    private const string LastCursor = "last-cursor";
    private const int PageBytes = 4 * 1024 * 1024;

    /// <summary>A change that is already there keeps its cursor.</summary>
    public static async Task AppendAsync(Session session, IReadOnlyCollection<Change> changes)
    {
        if (changes.Count == 0)
        {
            return;
        }

        var cursor = await HeadAsync(session);
        await session.ExecuteEachAsync(
            "INSERT INTO dtr_changes (cursor, subject, version, change) {rows} ON CONFLICT (subject, version) DO UPDATE SET change = excluded.change",
            changes.Column(_ => ++cursor),
            changes.Column(change => change.Subject),
            changes.Column(change => change.Version),
            changes.Column(Encode)
        );
        await Meta.SetAsync(session, LastCursor, cursor);
    }

    /// <summary>The highest cursor that was ever handed out.</summary>
    public static Task<long> HeadAsync(Session session) => Meta.NumberAsync(session, LastCursor);

    public static async Task<(List<Change> Changes, bool More)> AfterAsync(
        Session session,
        long cursor,
        string? subject,
        int limit
    )
    {
        var (changes, bytes) = (new List<Change>(), 0L);
        var whole = await session.ScanAsync(
            $"SELECT cursor, change FROM dtr_changes WHERE cursor > $1 {(subject is null ? "" : "AND subject = $3")} ORDER BY cursor LIMIT $2",
            row =>
            {
                if (changes.Count == limit || bytes > PageBytes)
                {
                    return false;
                }

                var change = row.Bytes(1);
                bytes += change.Length;
                changes.Add(Decode(row.GetInt64(0), change));
                return true;
            },
            subject is null ? [cursor, limit + 1] : [cursor, limit + 1, subject]
        );
        return (changes, !whole);
    }

    public static Task<List<(string Subject, long Version, byte[] Change)>> RangeAsync(
        Session session,
        SubjectRange range
    ) =>
        session.QueryAsync(
            $"SELECT subject, version, change FROM dtr_changes WHERE {range.Covers("subject")}",
            row => (row.GetString(0), row.GetInt64(1), row.Bytes(2)),
            range.Arguments
        );

    public static Task<List<Change>> LatestAsync(Session session, int count) =>
        session.QueryAsync(
            "SELECT cursor, change FROM dtr_changes ORDER BY cursor DESC LIMIT $1",
            row => Decode(row.GetInt64(0), row.Bytes(1)),
            count
        );

    /// <summary>Each subject's changes after a version, in order.</summary>
    public static async Task<ILookup<string, Change>> OfAsync(
        Session session,
        IReadOnlyCollection<(string Subject, long After)> subjects,
        int most = int.MaxValue
    ) =>
        (
            await session.QueryEachAsync(
                """
                WITH wanted (subject, after, last) AS ({rows})
                SELECT c.cursor, c.change FROM wanted w JOIN dtr_changes c ON c.subject = w.subject AND c.version > w.after AND c.version <= w.last ORDER BY c.version
                """,
                row => Decode(row.GetInt64(0), row.Bytes(1)),
                subjects.Column(subject => subject.Subject),
                subjects.Column(subject => subject.After),
                subjects.Column(subject => subject.After + most)
            )
        ).ToLookup(change => change.Subject);

    public static Task DeleteAsync(Session session, IReadOnlyCollection<(string Subject, long Version)> changes) =>
        session.ExecuteEachAsync(
            "DELETE FROM dtr_changes WHERE (subject, version) IN ({rows})",
            changes.Column(change => change.Subject),
            changes.Column(change => change.Version)
        );

    public static byte[] Encode(Change change) => change.ToWire().ToByteArray();

    public static Change Decode(long cursor, byte[] change) =>
        Wire.Change.Parser.ParseFrom(change).ToModel() with
        {
            Cursor = cursor.ToString(CultureInfo.InvariantCulture),
        };
}
