using Dtr.Storage.Databases;

namespace Dtr.Storage.Schema;

/// <summary>
/// Brings a database to this version's format. Step N is the dialect's own N.DIALECT.sql, then the shared N.sql.
/// </summary>
internal static class Migrations
{
    public const int Format = 1;

    /// <summary>
    /// Returns the database's id. It runs in one locked transaction, so nodes that start together are safe.
    /// </summary>
    public static Task<string> RunAsync(Database database, SqlDialect dialect, CancellationToken cancellation) =>
        database.WriteAsync(
            WriteLock.Schema,
            async session =>
            {
                await MigrateAsync(session, database.Description, dialect);
                return await EnsureIdAsync(session);
            },
            cancellation
        );

    private static async Task MigrateAsync(Session session, string description, SqlDialect dialect)
    {
        await MetaTable.CreateAsync(session);
        var format = await MetaTable.NumberAsync(session, "format");
        if (format > Format)
        {
            throw new DtrException(
                $"The database ({description}) has format {format}, written by a newer version of DTR. "
                    + $"This version reads up to format {Format}: upgrade dtr. Nothing was changed."
            );
        }

        for (var step = format + 1; step <= Format; step++)
        {
            var own = Script($"{step}.{dialect.Name}.sql");
            var shared = dialect.Fill(Script($"{step}.sql"));
            await session.ExecuteAsync(own + shared);
        }

        await MetaTable.SetAsync(session, "format", Format);
    }

    private static async Task<string> EnsureIdAsync(Session session)
    {
        var id = await MetaTable.GetAsync(session, "id") ?? Guid.NewGuid().ToString("N");
        await MetaTable.SetAsync(session, "id", id);
        return id;
    }

    /// <summary>Empty if the step has no such script.</summary>
    private static string Script(string name)
    {
        var resource = typeof(Migrations).Assembly.GetManifestResourceStream(name);
        using var reader = new StreamReader(resource ?? Stream.Null);
        return reader.ReadToEnd();
    }
}
