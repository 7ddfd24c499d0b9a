using System.Data.Common;
using Dtr.Storage.Schema;
using Npgsql;

namespace Dtr.Storage.Databases;

/// <summary>The database that a cluster shares.</summary>
internal sealed class PostgresDatabase : Database
{
    // The first half of the key of each of DTR's advisory locks.
    private const int LockSpace = 4053;

    private readonly NpgsqlDataSource _source;

    private PostgresDatabase(NpgsqlConnectionStringBuilder settings)
    {
        ConnectionString = settings.ConnectionString;
        Description = $"PostgreSQL at {settings.Host}:{settings.Port}/{settings.Database}";
        _source = NpgsqlDataSource.Create(ConnectionString);
    }

    public override string Description { get; }

    public override string Provider => "PostgreSQL.15";

    public override string ConnectionString { get; }

    public static async Task<PostgresDatabase> OpenAsync(string url, CancellationToken cancellation)
    {
        var database = new PostgresDatabase(PostgresUrl.Parse(url));
        try
        {
            await database.CheckServerAsync(cancellation);
            database.Id = await Migrations.RunAsync(database, SqlDialect.Postgres, cancellation);
            return database;
        }
        catch (Exception fault) when (IsOutage(fault))
        {
            await database.DisposeAsync();
            throw new DtrException(
                $"{database.Description} cannot be used: {CauseOf(fault)}. Check that it is running, and --database.",
                fault
            );
        }
        catch (Exception)
        {
            await database.DisposeAsync();
            throw;
        }
    }

    public override ValueTask DisposeAsync() => _source.DisposeAsync();

    protected override async ValueTask<DbConnection> ConnectAsync(CancellationToken cancellation) =>
        await _source.OpenConnectionAsync(cancellation);

    protected override Session NewSession(DbConnection connection, CancellationToken cancellation) =>
        new PostgresSession(connection, cancellation);

    protected override async Task LockAsync(Session session, WriteLock writeLock)
    {
        if (writeLock != WriteLock.None)
        {
            await session.ExecuteAsync("SELECT pg_advisory_xact_lock($1, $2)", LockSpace, (int)writeLock);
        }
    }

    private async Task CheckServerAsync(CancellationToken cancellation)
    {
        var encoding = await ReadAsync(session => session.TextAsync("SHOW server_encoding"), cancellation);
        if (encoding is not ("UTF8" or "SQL_ASCII"))
        {
            throw new DtrException($"{Description} cannot hold every name. Create the database with ENCODING 'UTF8'.");
        }

        var synchronousCommit = await ReadAsync(session => session.TextAsync("SHOW synchronous_commit"), cancellation);
        if (synchronousCommit == "off")
        {
            throw new DtrException(
                $"{Description} has synchronous_commit off, so a crash could lose acknowledged records. "
                    + "Turn it on for this database or role."
            );
        }
    }
}
