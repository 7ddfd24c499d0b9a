using System.Globalization;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Schema;

/// <summary>Brings a database to this version's format. Step N is the dialect's own N.DIALECT.sql, then the shared N.sql.</summary>
internal static class Migrations
{
    public const int Format = 1;

    /// <summary>Returns the database's id. It runs in one locked transaction, so nodes that start together are safe.</summary>
    public static Task<string> RunAsync(Database database, string dialect, CancellationToken cancellation) =>
        database.WriteAsync(
            WriteLock.Schema,
            async session =>
            {
                await session.ExecuteAsync(
                    "CREATE TABLE IF NOT EXISTS dtr_meta (name text PRIMARY KEY, value text NOT NULL)"
                );
                var format = await Meta.NumberAsync(session, "format");
                if (format > Format)
                {
                    throw new DtrException(
                        $"The database ({database.Description}) has format {format}, written by a newer version of DTR. This version reads up to format {Format}: upgrade dtr. Nothing was changed."
                    );
                }

                for (var step = format + 1; step <= Format; step++)
                {
                    await session.ExecuteAsync(
                        Script($"{step}.{dialect}.sql") + InDialect(Script($"{step}.sql"), dialect)
                    );
                }

                await Meta.SetAsync(session, "format", Format);
                var id = await Meta.GetAsync(session, "id") ?? Guid.NewGuid().ToString("N");
                await Meta.SetAsync(session, "id", id);
                return id;
            },
            cancellation
        );

    private static string Script(string name)
    {
        using var reader = new StreamReader(typeof(Migrations).Assembly.GetManifestResourceStream(name) ?? Stream.Null);
        return reader.ReadToEnd();
    }

    private static string InDialect(string script, string dialect)
    {
        var sqlite = dialect == "sqlite";
        return script
            .Replace("{id}", sqlite ? "text" : "text COLLATE \"C\"", StringComparison.Ordinal)
            .Replace("{bytes}", sqlite ? "blob" : "bytea", StringComparison.Ordinal)
            .Replace("{int64}", sqlite ? "integer" : "bigint", StringComparison.Ordinal)
            .Replace("{clustered}", sqlite ? "WITHOUT ROWID" : "", StringComparison.Ordinal);
    }
}

/// <summary>Single values that belong to the whole database.</summary>
internal static class Meta
{
    public static Task<string?> GetAsync(Session session, string name) =>
        session.TextAsync("SELECT value FROM dtr_meta WHERE name = $1", name);

    public static async Task<long> NumberAsync(Session session, string name) =>
        long.Parse(await GetAsync(session, name) ?? "0", CultureInfo.InvariantCulture);

    public static Task<int> SetAsync(Session session, string name, long value) =>
        SetAsync(session, name, value.ToString(CultureInfo.InvariantCulture));

    public static Task<int> SetAsync(Session session, string name, string value) =>
        session.ExecuteAsync(
            "INSERT INTO dtr_meta VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
            name,
            value
        );
}
