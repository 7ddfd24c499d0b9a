using System.Data.Common;
using System.Globalization;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Schema;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Subjects;

internal readonly record struct SubjectVersion(string Subject, long Version)
{
    public static SubjectVersion Of(Change change) => new(change.Subject, change.Version);
}

/// <summary>A change as it is stored. It is left undecoded, so that a damaged one can still be compared.</summary>
internal sealed record ChangeRow(SubjectVersion Key, string Base64Content)
{
    public static ChangeRow Of(Change change) =>
        new(SubjectVersion.Of(change), Convert.ToBase64String(ChangeTable.Encode(change)));
}

/// <summary>
/// The change feed. Cursors are handed out under the projection lock, so they commit in order and a reader misses none.
/// </summary>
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

        const string sql = """
            INSERT INTO dtr_changes (cursor, subject, version, change) {rows}
            ON CONFLICT (subject, version) DO UPDATE SET change = excluded.change
            """;
        var head = await HeadAsync(session);
        long[] cursors = [.. Enumerable.Range(1, changes.Count).Select(offset => head + offset)];
        await session.ExecuteEachAsync(
            sql,
            cursors,
            changes.Column(change => change.Subject),
            changes.Column(change => change.Version),
            changes.Column(Encode)
        );
        await MetaTable.SetAsync(session, LastCursor, cursors[^1]);
    }

    /// <summary>Those of these changes whose version the feed already has, with other content.</summary>
    public static async Task<HashSet<SubjectVersion>> ContradictedAsync(
        Session session,
        IReadOnlyCollection<Change> changes
    )
    {
        var stored = await session.QueryEachAsync(
            "SELECT subject, version, change FROM dtr_changes WHERE (subject, version) IN ({rows})",
            ReadUndecoded,
            changes.Column(change => change.Subject),
            changes.Column(change => change.Version)
        );
        return stored.Count == 0 ? [] : [.. stored.Except(changes.Select(ChangeRow.Of)).Select(row => row.Key)];
    }

    /// <summary>The highest cursor that was ever handed out.</summary>
    public static Task<long> HeadAsync(Session session) => MetaTable.NumberAsync(session, LastCursor);

    /// <summary>The changes after a cursor, of one subject or of all. Very large changes make a shorter page.</summary>
    public static async Task<Page<Change>> AfterAsync(Session session, long cursor, string? subject, int limit)
    {
        var ofSubject = subject is null ? "" : "AND subject = $3";
        var sql = $"SELECT cursor, change FROM dtr_changes WHERE cursor > $1 {ofSubject} ORDER BY cursor LIMIT $2";
        object[] arguments = subject is null ? [cursor, limit + 1] : [cursor, limit + 1, subject];

        var changes = new List<Change>();
        var bytes = 0L;
        var isLastPage = await session.ScanAsync(sql, TakeIfRoom, arguments);
        return new Page<Change>(changes, isLastPage ? null : changes[^1].Cursor);

        bool TakeIfRoom(DbDataReader row)
        {
            if (changes.Count == limit || bytes > PageBytes)
            {
                return false;
            }

            var content = row.BytesOrNone(1);
            bytes += content.Length;
            changes.Add(Decode(row.GetInt64(0), content));
            return true;
        }
    }

    public static Task<List<Change>> LatestAsync(Session session, int count) =>
        session.QueryAsync("SELECT cursor, change FROM dtr_changes ORDER BY cursor DESC LIMIT $1", Read, count);

    /// <summary>Null if the subject has announced nothing.</summary>
    public static async Task<Change?> LastOfAsync(Session session, string subject)
    {
        const string sql = "SELECT cursor, change FROM dtr_changes WHERE subject = $1 ORDER BY version DESC LIMIT 1";
        var changes = await session.QueryAsync(sql, Read, subject);
        return changes.FirstOrDefault();
    }

    /// <summary>Each subject's changes after a version, in order.</summary>
    /// <param name="most">How many to take for each subject.</param>
    public static async Task<ILookup<string, Change>> OfAsync(
        Session session,
        IReadOnlyCollection<SubjectVersion> after,
        int most = int.MaxValue
    )
    {
        const string sql = """
            WITH wanted (subject, after, last) AS ({rows})
            SELECT c.cursor, c.change
            FROM wanted w JOIN dtr_changes c ON c.subject = w.subject AND c.version > w.after AND c.version <= w.last
            ORDER BY c.version
            """;
        var changes = await session.QueryEachAsync(
            sql,
            Read,
            after.Column(start => start.Subject),
            after.Column(start => start.Version),
            after.Column(start => start.Version + most)
        );
        return changes.ToLookup(change => change.Subject);
    }

    public static Task<List<ChangeRow>> RangeAsync(Session session, SubjectRange range)
    {
        var sql = $"SELECT subject, version, change FROM dtr_changes WHERE {range.Covers("subject")}";
        return session.QueryAsync(sql, ReadUndecoded, range.Arguments);
    }

    public static Task DeleteAsync(Session session, IReadOnlyCollection<SubjectVersion> changes) =>
        session.ExecuteEachAsync(
            "DELETE FROM dtr_changes WHERE (subject, version) IN ({rows})",
            changes.Column(change => change.Subject),
            changes.Column(change => change.Version)
        );

    public static byte[] Encode(Change change) => change.ToWire().ToByteArray();

    private static Change Decode(long cursor, byte[] content)
    {
        var change = TryDecode(content)
            ?? throw new DtrException($"The change at cursor {cursor} of the feed is damaged. Run dtr rebuild.");
        return change with { Cursor = cursor.ToString(CultureInfo.InvariantCulture) };
    }

    private static Change? TryDecode(byte[] content)
    {
        try
        {
            var wire = Wire.Change.Parser.ParseFrom(content);
            return wire.State is null ? null : wire.ToModel();
        }
        catch (Exception damage) when (damage is InvalidProtocolBufferException or ArgumentException)
        {
            return null;
        }
    }

    private static Change Read(DbDataReader row) => Decode(row.GetInt64(0), row.BytesOrNone(1));

    private static ChangeRow ReadUndecoded(DbDataReader row) =>
        new(new SubjectVersion(row.GetString(0), row.GetInt64(1)), Convert.ToBase64String(row.BytesOrNone(2)));
}
