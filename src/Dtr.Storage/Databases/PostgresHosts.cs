using Npgsql;

namespace Dtr.Storage.Databases;

internal enum PoolKind
{
    General,
    Reserved,
}

/// <summary>
/// The servers of one database, each with its pools. It keeps to one until that one cannot be connected to or is not
/// primary. Npgsql's own choice of host goes back to the first every few seconds, and waits out a time-out each time
/// that one is dead.
/// </summary>
internal sealed class PostgresHosts : IAsyncDisposable
{
    private const int ReservedConnections = 8;

    private readonly Host[] _hosts;
    private volatile int _current;

    public PostgresHosts(NpgsqlConnectionStringBuilder settings)
    {
        _hosts = [.. PostgresUrl.OnePerHost(settings).Select(HostOf)];
        Description = $"{string.Join(',', _hosts.Select(host => host.Address))}/{settings.Database}";
    }

    public string Description { get; }

    /// <summary>A connection to the current server, not yet open.</summary>
    public NpgsqlConnection CreateConnection(PoolKind kind) => _hosts[_current].Pool(kind).CreateConnection();

    public async ValueTask<NpgsqlConnection> OpenAsync(PoolKind kind, CancellationToken cancellation)
    {
        if (_hosts is [var only])
        {
            return await only.Pool(kind).OpenConnectionAsync(cancellation);
        }

        var first = _current;
        var failures = new List<string>();
        for (var tried = 0; tried < _hosts.Length; tried++)
        {
            var index = (first + tried) % _hosts.Length;
            try
            {
                var connection = await _hosts[index].Pool(kind).OpenConnectionAsync(cancellation);
                _current = index;
                return connection;
            }
            catch (Exception fault) when (DatabaseFaults.IsOutage(fault) || fault is OperationCanceledException)
            {
                // A health check that has run out of time still spares the next one this server. A query may only have
                // waited for a busy pool, which says nothing about the server.
                if (kind == PoolKind.Reserved)
                {
                    _current = (index + 1) % _hosts.Length;
                }

                cancellation.ThrowIfCancellationRequested();
                failures.Add($"{_hosts[index].Address}: {DatabaseFaults.CauseOf(fault)}");
            }
        }

        throw new NpgsqlException(string.Join("; ", failures));
    }

    public void DropPooledConnections()
    {
        foreach (var host in _hosts)
        {
            host.General.Clear();
            host.Reserved.Clear();
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var host in _hosts)
        {
            await host.General.DisposeAsync();
            await host.Reserved.DisposeAsync();
        }
    }

    private static Host HostOf(NpgsqlConnectionStringBuilder settings)
    {
        var reserved = new NpgsqlConnectionStringBuilder(settings.ConnectionString)
        {
            MinPoolSize = 0,
            MaxPoolSize = Math.Min(settings.MaxPoolSize, ReservedConnections),
        };
        return new Host(PostgresUrl.AddressOf(settings), PoolOf(settings), PoolOf(reserved));
    }

    private static NpgsqlDataSource PoolOf(NpgsqlConnectionStringBuilder settings) =>
        new NpgsqlDataSourceBuilder(settings.ConnectionString)
            .UsePhysicalConnectionInitializer(PostgresSessionSetup.Run, PostgresSessionSetup.RunAsync)
            .Build();

    private sealed record Host(string Address, NpgsqlDataSource General, NpgsqlDataSource Reserved)
    {
        public NpgsqlDataSource Pool(PoolKind kind) => kind == PoolKind.Reserved ? Reserved : General;
    }
}
