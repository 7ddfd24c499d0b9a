using System.Data.Common;

namespace Dtr.Storage.Databases;

/// <summary>All that differs between SQLite and PostgreSQL. The tables' SQL is written once, for both.</summary>
internal abstract class Database : IAsyncDisposable
{
    /// <summary>For messages. It holds no password.</summary>
    public abstract string Description { get; }

    /// <summary>The linq2db provider that the journal plugin uses.</summary>
    public abstract string Provider { get; }

    /// <summary>
    /// The same database, through connections that only the journal and the health checks use. However many queries
    /// wait for a lock, those two still get through.
    /// </summary>
    public virtual Database Reserved => this;

    /// <summary>Random, and fixed when the schema is made. Nodes of one cluster must agree on it.</summary>
    public string Id { get; protected set; } = "";

    public async Task<T> ReadAsync<T>(Func<Session, Task<T>> read, CancellationToken cancellation)
    {
        await using var connection = await ConnectAsync(cancellation);
        return await read(NewSession(connection, cancellation));
    }

    /// <summary>Runs one transaction.</summary>
    public async Task<T> WriteAsync<T>(
        WriteLock writeLock,
        Func<Session, Task<T>> write,
        CancellationToken cancellation
    )
    {
        using var turn = await TakeWriteTurnAsync(cancellation);
        await using var connection = await ConnectAsync(cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        var session = NewSession(connection, cancellation);
        await LockAsync(session, writeLock);
        var result = await write(session);
        await transaction.CommitAsync(cancellation);
        return result;
    }

    public Task WriteAsync(WriteLock writeLock, Func<Session, Task> write, CancellationToken cancellation) =>
        WriteAsync(
            writeLock,
            async session =>
            {
                await write(session);
                return true;
            },
            cancellation
        );

    /// <summary>Runs one transaction and rolls it back, to see whether the database would take it.</summary>
    public async Task WriteAndRollBackAsync(Func<Session, Task> write, CancellationToken cancellation)
    {
        using var turn = await TakeWriteTurnAsync(cancellation);
        await using var connection = await ConnectAsync(cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        await write(NewSession(connection, cancellation));
        await transaction.RollbackAsync(cancellation);
    }

    /// <summary>Waits until this process may write. Null where writers need not queue.</summary>
    public virtual Task<IDisposable?> TakeWriteTurnAsync(CancellationToken cancellation) =>
        Task.FromResult<IDisposable?>(null);

    /// <summary>For the journal plugin, which opens and disposes of it.</summary>
    public abstract DbConnection CreateConnection();

    /// <summary>
    /// After a failure, the pooled connections may lead to a server that is gone or is no longer primary.
    /// </summary>
    public virtual void DropPooledConnections() { }

    public abstract ValueTask DisposeAsync();

    protected abstract ValueTask<DbConnection> ConnectAsync(CancellationToken cancellation);

    protected abstract Session NewSession(DbConnection connection, CancellationToken cancellation);

    protected abstract Task LockAsync(Session session, WriteLock writeLock);
}
