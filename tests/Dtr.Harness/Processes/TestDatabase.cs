using Dtr.Storage.Databases;
using Npgsql;

namespace Dtr.Harness.Processes;

/// <summary>A PostgreSQL database of one test's own. Disposing of it drops it.</summary>
/// <param name="Server">A URL or a connection string.</param>
public sealed record TestDatabase(string Server, string Name) : IAsyncDisposable
{
    private const int ConnectTimeoutSeconds = 30;
    private const int CommandTimeoutSeconds = 120;

    public string Url =>
        Server.Contains("://") ? new UriBuilder(Server) { Path = Name }.ToString() : $"{Server};Database={Name}";

    public static async Task<TestDatabase> CreateAsync(string server)
    {
        var database = new TestDatabase(server, $"dtr_test_{Guid.NewGuid():N}");
        await ExecuteAsync(server, $"CREATE DATABASE {database.Name}");
        return database;
    }

    /// <summary>The same database on another server, such as a standby.</summary>
    public TestDatabase On(PostgresServer server) => this with { Server = server.Url };

    /// <summary>The same database for another role. The server must be a throwaway one, which trusts all.</summary>
    public TestDatabase As(string role)
    {
        var server = new UriBuilder(Server) { UserName = Uri.EscapeDataString(role) };
        return this with { Server = server.ToString() };
    }

    /// <summary>Returns the first value of the first row, if there is one.</summary>
    public Task<object> ExecuteAsync(string sql) => ExecuteAsync(Url, sql);

    public Task<NpgsqlConnection> ConnectAsync() => ConnectAsync(Url);

    public async ValueTask DisposeAsync() => await ExecuteAsync(Server, $"DROP DATABASE {Name} WITH (FORCE)");

    private static async Task<NpgsqlConnection> ConnectAsync(string url)
    {
        var settings = PostgresUrl.Parse(url);
        settings.Pooling = false;
        settings.Options = null;
        settings.CommandTimeout = CommandTimeoutSeconds;
        settings.Timeout = ConnectTimeoutSeconds;

        var connection = new NpgsqlConnection(settings.ConnectionString);
        await connection.OpenAsync();
        return connection;
    }

    private static async Task<object> ExecuteAsync(string url, string sql)
    {
        await using var connection = await ConnectAsync(url);
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync();
    }
}
