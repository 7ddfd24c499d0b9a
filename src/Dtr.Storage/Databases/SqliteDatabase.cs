using System.Data.Common;
using Dtr.Storage.Schema;
using Microsoft.Data.Sqlite;

namespace Dtr.Storage.Databases;

/// <summary>An embedded database that one node owns: write-ahead log, and a sync on every commit.</summary>
internal sealed class SqliteDatabase : Database
{
    public const string FileName = "dtr.db";
    public const string DefaultFolder = "dtr-data";
    private const long LeastFreeBytes = 8 * 1024 * 1024;

    // SQLite has one writer, and makes the others sleep and poll. Queueing here is fair and wastes no time.
    private readonly SemaphoreSlim _writeTurn = new(1);
    private readonly FileStream _ownership;

    private SqliteDatabase(string folder, FileStream ownership)
    {
        Folder = folder;
        _ownership = ownership;
    }

    public string Folder { get; }

    public override string Description => $"SQLite in {Folder}";

    public override string Provider => "SQLite.MS";

    private string ConnectionString =>
        field ??= new SqliteConnectionStringBuilder { DataSource = Path.Combine(Folder, FileName) }.ToString();

    public static async Task<SqliteDatabase> OpenAsync(string folder, CancellationToken cancellation)
    {
        folder = Path.GetFullPath(folder);
        var database = new SqliteDatabase(folder, LockFolder(folder));
        try
        {
            await database.ReadAsync(session => session.TextAsync("PRAGMA journal_mode = WAL"), cancellation);
            var migration = await Migrations.RunAsync(database, SqlDialect.Sqlite, cancellation);
            database.Id = migration.DatabaseId;
            return database;
        }
        catch (SqliteException fault)
        {
            await database.DisposeAsync();
            throw new DtrException(
                $"{Path.Combine(folder, FileName)} cannot be opened: {fault.Message} "
                    + "Mend its permissions, restore a backup, or choose another --data folder.",
                fault
            );
        }
        catch (Exception)
        {
            await database.DisposeAsync();
            throw;
        }
    }

    /// <summary>The database holds personal data, so a new folder is its owner's alone.</summary>
    public static DirectoryInfo CreateFolder(string folder)
    {
        const UnixFileMode ownerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        return OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(folder)
            : Directory.CreateDirectory(folder, ownerOnly);
    }

    /// <summary>A small write can still succeed on a disk that has no room for a batch.</summary>
    public void EnsureRoom()
    {
        if (new DriveInfo(Folder).AvailableFreeSpace < LeastFreeBytes)
        {
            throw new IOException($"the disk of {Folder} is full");
        }
    }

    public override async Task<IDisposable?> TakeWriteTurnAsync(CancellationToken cancellation)
    {
        await _writeTurn.WaitAsync(cancellation);
        return new Turn(_writeTurn);
    }

    public override DbConnection CreateConnection() => new SqliteConnection(ConnectionString);

    public override ValueTask DisposeAsync()
    {
        using var connection = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(connection);
        return _ownership.DisposeAsync();
    }

    protected override async ValueTask<DbConnection> ConnectAsync(CancellationToken cancellation)
    {
        // The driver does all its work on the calling thread, which may be an actor's.
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        var connection = CreateConnection();
        connection.Open();
        return connection;
    }

    protected override Session NewSession(DbConnection connection, CancellationToken cancellation) =>
        new SqliteSession(connection, cancellation);

    // Every write transaction already has the database to itself.
    protected override Task LockAsync(Session session, WriteLock writeLock) => Task.CompletedTask;

    // The operating system drops this lock when the process dies, however it dies.
    private static FileStream LockFolder(string folder)
    {
        var path = Path.Combine(folder, "dtr.lock");
        try
        {
            CreateFolder(folder);
            return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException locked) when (IsSharingViolation(locked))
        {
            throw new DtrException(
                $"Another node is using {folder}. Stop it, or choose another --data folder. "
                    + "To run several nodes, use PostgreSQL (--database).",
                locked
            );
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new DtrException(
                $"The data folder {folder} cannot be written: {fault.Message} "
                    + "Mend it, or choose another with --data.",
                fault
            );
        }
    }

    // EWOULDBLOCK on Linux and macOS, ERROR_SHARING_VIOLATION on Windows.
    private static bool IsSharingViolation(IOException fault) => (fault.HResult & 0xffff) is 11 or 35 or 32;

    private sealed class Turn(SemaphoreSlim turn) : IDisposable
    {
        public void Dispose() => turn.Release();
    }
}
