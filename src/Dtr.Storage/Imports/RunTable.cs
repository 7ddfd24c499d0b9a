using System.Data.Common;
using Dtr.Core.Imports;
using Dtr.Protocol.Imports;
using Dtr.Storage.Databases;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Imports;

/// <summary>
/// The log of imports. It is written under <see cref="WriteLock.Imports"/>. A run is open while it is its source's
/// newest, and neither an operator nor a later import of the same file has settled it.
/// </summary>
internal static class RunTable
{
    private const string Select = "SELECT run FROM dtr_imports";

    public static async Task<ImportRun?> FindAsync(Session session, long id)
    {
        var runs = await session.QueryAsync($"{Select} WHERE id = $1", Read, id);
        return runs.FirstOrDefault();
    }

    public static async Task<ImportRun?> FindByTokenAsync(Session session, long token)
    {
        var runs = await session.QueryAsync($"{Select} WHERE token = $1", Read, token);
        return runs.FirstOrDefault();
    }

    public static Task<List<ImportRun>> OpenAsync(Session session) =>
        session.QueryAsync($"{Select} WHERE is_open = 1 ORDER BY source", Read);

    /// <summary>Newest first.</summary>
    /// <param name="source">Null for every source.</param>
    public static Task<List<ImportRun>> BeforeAsync(Session session, string? source, long id, int limit) =>
        source is null
            ? session.QueryAsync($"{Select} WHERE id < $1 ORDER BY id DESC LIMIT $2", Read, id, limit)
            : session.QueryAsync(
                $"{Select} WHERE id < $1 AND source = $3 ORDER BY id DESC LIMIT $2",
                Read,
                id,
                limit,
                source
            );

    /// <summary>The runs of the same source that came after this one.</summary>
    public static Task<List<ImportRun>> AfterAsync(Session session, ImportRun run) =>
        session.QueryAsync($"{Select} WHERE source = $1 AND id > $2 ORDER BY id", Read, run.Source, run.Id);

    /// <summary>The source's runs of one file's content, newest first.</summary>
    public static Task<List<ImportRun>> OfContentAsync(Session session, string source, string sha256) =>
        session.QueryAsync($"{Select} WHERE source = $1 AND sha256 = $2 ORDER BY id DESC", Read, source, sha256);

    /// <summary>The source's stopped run whose file may pass the guard, if there is one.</summary>
    public static async Task<ImportRun?> ApprovalAsync(Session session, string source)
    {
        var approved = await session.QueryAsync(
            $"{Select} WHERE source = $1 AND is_approved = 1 ORDER BY id DESC",
            Read,
            source
        );
        return approved.FirstOrDefault();
    }

    public static async Task<long> NextIdAsync(Session session) =>
        (await session.NumberAsync("SELECT max(id) FROM dtr_imports") ?? 0) + 1;

    public static async Task AddAsync(Session session, ImportRun run)
    {
        await session.ExecuteAsync("UPDATE dtr_imports SET is_open = 0 WHERE is_open = 1 AND source = $1", run.Source);
        const string sql = "INSERT INTO dtr_imports (id, token, source, sha256, run) VALUES ($1, $2, $3, $4, $5)";
        await session.ExecuteAsync(sql, run.Id, run.Token, run.Source, run.Sha256, Encode(run));
    }

    public static Task UpdateAsync(Session session, ImportRun run) =>
        session.ExecuteAsync("UPDATE dtr_imports SET run = $2 WHERE id = $1", run.Id, Encode(run));

    public static Task CloseAsync(Session session, ImportRun run) =>
        session.ExecuteAsync("UPDATE dtr_imports SET is_open = 0 WHERE id = $1", run.Id);

    /// <summary>A source has one approval at most.</summary>
    /// <param name="run">Null leaves it with none.</param>
    public static async Task SetApprovalAsync(Session session, string source, ImportRun? run)
    {
        await session.ExecuteAsync(
            "UPDATE dtr_imports SET is_approved = 0 WHERE source = $1 AND is_approved = 1",
            source
        );
        if (run is not null)
        {
            await session.ExecuteAsync("UPDATE dtr_imports SET is_approved = 1 WHERE id = $1", run.Id);
        }
    }

    private static byte[] Encode(ImportRun run) => run.ToWire().ToByteArray();

    private static ImportRun Read(DbDataReader row) => Wire.ImportRun.Parser.ParseFrom(row.Bytes(0)).ToModel();
}
