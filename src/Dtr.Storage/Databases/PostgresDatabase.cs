using System.Data.Common;
using Dtr.Storage.Schema;

namespace Dtr.Storage.Databases;

/// <summary>The database that a cluster shares.</summary>
internal sealed class PostgresDatabase : Database
{
    private readonly PostgresHosts _hosts;
    private readonly PoolKind _pool;

    private PostgresDatabase(PostgresHosts hosts, PoolKind pool)
    {
        _hosts = hosts;
        _pool = pool;
        Reserved = pool == PoolKind.Reserved ? this : new PostgresDatabase(hosts, PoolKind.Reserved);
    }

    public override string Description => $"PostgreSQL at {_hosts.Description}";

    public override string Provider => "PostgreSQL.15";

    public override Database Reserved { get; }

    /// <summary>The format that the database had when it was opened, or 0 if it was empty.</summary>
    public long FormatFound { get; private set; }

    public static async Task<PostgresDatabase> OpenAsync(string url, CancellationToken cancellation)
    {
        var database = new PostgresDatabase(new PostgresHosts(PostgresUrl.Parse(url)), PoolKind.General);
        try
        {
            await database.PrepareAsync(cancellation);
            return database;
        }
        catch (Exception fault) when (DatabaseFaults.IsFromDatabase(fault))
        {
            await database.DisposeAsync();
            var wayOut = DatabaseFaults.IsMissingPrivilege(fault)
                ? "As the database's owner, run dtr migrate --grant ROLE with this role"
                : "Check that it is running, and --database";
            var cause = DatabaseFaults.CauseOf(fault);
            throw new DtrException($"{database.Description} cannot be used: {cause}. {wayOut}.", fault);
        }
        catch (Exception)
        {
            await database.DisposeAsync();
            throw;
        }
    }

    public override DbConnection CreateConnection() => _hosts.CreateConnection(_pool);

    public override void DropPooledConnections() => _hosts.DropPooledConnections();

    public override ValueTask DisposeAsync() => _hosts.DisposeAsync();

    protected override async ValueTask<DbConnection> ConnectAsync(CancellationToken cancellation) =>
        await _hosts.OpenAsync(_pool, cancellation);

    protected override Session NewSession(DbConnection connection, CancellationToken cancellation) =>
        new PostgresSession(connection, cancellation);

    protected override async Task LockAsync(Session session, WriteLock writeLock)
    {
        if (writeLock != WriteLock.None)
        {
            const string sql = "SELECT pg_advisory_xact_lock($1, $2)";
            await session.ExecuteAsync(sql, PostgresSessionSetup.LockSpace, (int)writeLock);
        }
    }

    private async Task PrepareAsync(CancellationToken cancellation)
    {
        await CheckServerAsync(cancellation);
        if (await ReadAsync(Privileges.HiddenSchemaAsync, cancellation) is { } schema)
        {
            throw new DtrException(
                $"{Description} has its tables in the schema {schema}, which is not on this role's search_path. "
                    + $"Run ALTER ROLE … SET search_path = {schema}."
            );
        }

        var migration = await PostgresMigration.RunAsync(this, cancellation);
        Id = migration.DatabaseId;
        FormatFound = migration.FormatFound;

        var closedTables = await ReadAsync(Privileges.ClosedTablesAsync, cancellation);
        if (closedTables.Count > 0)
        {
            throw new DtrException(
                $"{Description} cannot be used: this role may not read and write {string.Join(", ", closedTables)}. "
                    + "As the database's owner, run dtr migrate --grant ROLE with this role."
            );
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
