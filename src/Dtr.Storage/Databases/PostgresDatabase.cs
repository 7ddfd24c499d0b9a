using System.Data.Common;
using Dtr.Storage.Schema;
using Npgsql;

namespace Dtr.Storage.Databases;

/// <summary>The database that a cluster shares.</summary>
internal sealed class PostgresDatabase : Database
{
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
            await database.ReadAsync(database.CheckServerAsync, cancellation);
            database.Id = await Migrations.RunAsync(database, SqlDialect.Postgres, cancellation);
            return database;
        }
        catch (Exception fault)
        {
            await database.DisposeAsync();
            if (IsOutage(fault))
            {
                throw new DtrException(
                    $"{database.Description} cannot be used: {fault.GetBaseException().Message.ReplaceLineEndings(" ").TrimEnd('.')}. Check that it is running, and --database.",
                    fault
                );
            }

            throw;
        }
    }

    public override ValueTask DisposeAsync() => _source.DisposeAsync();

    protected override async ValueTask<DbConnection> ConnectAsync(CancellationToken cancellation) =>
        await _source.OpenConnectionAsync(cancellation);

    protected override Session NewSession(DbConnection connection, CancellationToken cancellation) =>
        new PostgresSession(connection, cancellation);

    protected override Task LockAsync(Session session, WriteLock writeLock) =>
        writeLock == WriteLock.None
            ? Task.CompletedTask
            : session.ExecuteAsync("SELECT pg_advisory_xact_lock($1, $2)", LockSpace, (int)writeLock);

    private async Task<bool> CheckServerAsync(Session session) =>
        await session.TextAsync("SHOW server_encoding") is not ("UTF8" or "SQL_ASCII")
            ? throw new DtrException($"{Description} cannot hold every name. Create the database with ENCODING 'UTF8'.")
        : await session.TextAsync("SHOW synchronous_commit") == "off"
            ? throw new DtrException(
                $"{Description} has synchronous_commit off, so a crash could lose acknowledged records. Turn it on for this database or role."
            )
        : true;

    private sealed class PostgresSession(DbConnection connection, CancellationToken cancellation)
        : Session(connection, cancellation)
    {
        // One round trip, however many rows.
        public override async Task<List<T>> QueryEachAsync<T>(
            string sql,
            Func<DbDataReader, T> map,
            params Array[] columns
        ) =>
            columns[0].Length == 0
                ? []
                : await QueryAsync(
                    sql.Replace(
                        RowsMarker,
                        $"SELECT * FROM unnest({Placeholders(columns.Length)})",
                        StringComparison.Ordinal
                    ),
                    map,
                    [.. columns]
                );

        protected override DbParameter Parameter(int position, object value) => new NpgsqlParameter { Value = value };
    }
}
