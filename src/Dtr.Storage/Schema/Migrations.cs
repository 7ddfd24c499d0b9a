using Dtr.Storage.Databases;

namespace Dtr.Storage.Schema;

/// <param name="FormatFound">Before the migration. It is 0 for an empty database.</param>
internal sealed record Migration(string DatabaseId, long FormatFound);

/// <summary>
/// Brings a database to this version's format. Step N is the dialect's own N.DIALECT.sql, then the shared N.sql.
/// </summary>
internal static class Migrations
{
    public const int Format = 2;

    /// <summary>
    /// It runs in one locked transaction, so nodes that start together are safe. On a database that is up to date it
    /// only reads, so it needs no right to change the schema.
    /// </summary>
    public static Task<Migration> RunAsync(Database database, SqlDialect dialect, CancellationToken cancellation) =>
        database.WriteAsync(
            WriteLock.Schema,
            session => RunAsync(session, database.Description, dialect),
            cancellation
        );

    /// <summary>Inside the caller's transaction, which holds <see cref="WriteLock.Schema"/>.</summary>
    public static async Task<Migration> RunAsync(Session session, string description, SqlDialect dialect)
    {
        var isEmpty = await session.NumberAsync(dialect.CountTablesNamed, "dtr_meta") == 0;
        var format = isEmpty ? 0 : await MetaTable.NumberAsync(session, "format");
        if (format > Format)
        {
            throw new DtrException(
                $"The database ({description}) has format {format}, written by a newer version of DTR. "
                    + $"This version reads up to format {Format}: upgrade dtr. Nothing was changed."
            );
        }

        if (isEmpty)
        {
            await MetaTable.CreateAsync(session);
        }

        for (var step = format + 1; step <= Format; step++)
        {
            var own = Script($"{step}.{dialect.Name}.sql");
            var shared = dialect.Fill(Script($"{step}.sql"));
            await session.ExecuteAsync(own + shared);
            await MetaTable.SetAsync(session, "format", step);
        }

        var id = await MetaTable.GetAsync(session, "id") ?? await AssignIdAsync(session);
        return new Migration(id, format);
    }

    private static async Task<string> AssignIdAsync(Session session)
    {
        var id = Guid.NewGuid().ToString("N");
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
