using System.Diagnostics;
using Dtr.Storage.Databases;
using Npgsql;

namespace Dtr.Harness.Processes;

/// <summary>A throwaway server from the system's binaries, at full durability. It ends with the process that started it.</summary>
public sealed class PostgresServer : IAsyncDisposable
{
    private static readonly Lazy<Task<string>> SharedServer = new(async () =>
        Environment.GetEnvironmentVariable("DTR_TEST_DATABASE") is { Length: > 0 } url
            ? url
            : (_shared = await StartAsync()).Url
    );

    // Kept, because collecting it would close the undertaker's pipe.
    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Style",
        "IDE0052",
        Justification = "It only keeps the server alive."
    )]
    private static PostgresServer _shared;

    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"dtr-postgres-{Guid.NewGuid():N}");
    private readonly string _options;
    private Process _undertaker;

    private PostgresServer(string host, string settings)
    {
        var port = FreePort.Next();
        (Url, _options) = (
            $"postgres://dtr@{host}:{port}/postgres",
            $"-c listen_addresses={host} -c port={port} -c unix_socket_directories= -c max_connections=400 {settings}"
        );
    }

    public string Url { get; }

    public static async Task<PostgresServer> StartAsync(string host = "127.0.0.1", string settings = "")
    {
        var server = new PostgresServer(host, settings);
        (
            await Shell.RunAsync(
                Program(
                    "initdb",
                    "-D",
                    server._folder,
                    "-U",
                    "dtr",
                    "-A",
                    "trust",
                    "-E",
                    "UTF8",
                    "--locale=C",
                    "--no-sync"
                )
            )
        ).Succeeded();
        await File.AppendAllTextAsync(Path.Combine(server._folder, "pg_hba.conf"), "host all all samenet trust\n");

        // Waits for its input to close, which happens however this process ends.
        server._undertaker = Shell.Start([
            "sh",
            "-c",
            "trap '' INT TERM HUP; cat; \"$@\" >/dev/null 2>&1; rm -rf \"$0\"",
            server._folder,
            .. Program("pg_ctl", "stop", "-D", server._folder, "-m", "immediate"),
        ]);
        await server.ResumeAsync();
        return server;
    }

    /// <summary>An empty database on the server that all tests share: DTR_TEST_DATABASE, or a throwaway one.</summary>
    public static async Task<TestDatabase> NewDatabaseAsync() =>
        await TestDatabase.CreateAsync(await SharedServer.Value);

    public static string[] Program(string name, params string[] arguments)
    {
        var debian = Directory.Exists("/usr/lib/postgresql")
            ? Directory.GetDirectories("/usr/lib/postgresql").OrderDescending().Select(version => $"{version}/bin")
            : [];
        var folder = Environment
            .GetEnvironmentVariable("PATH")
            .Split(':')
            .Concat(debian)
            .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")))
            ?? throw new InvalidOperationException(
                "PostgreSQL's initdb was not found. Install PostgreSQL, or set DTR_TEST_DATABASE."
            );
        string[] user = Environment.IsPrivilegedProcess
            ? ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]
            : [];
        return [.. user, Path.Combine(folder, name), .. arguments];
    }

    /// <summary>Stops with no checkpoint, as a crash would.</summary>
    public async Task CrashAsync() =>
        (await Shell.RunAsync(Program("pg_ctl", "stop", "-D", _folder, "-m", "immediate"))).Succeeded();

    public async Task ResumeAsync() =>
        (
            await Shell.RunAsync(
                Program("pg_ctl", "start", "-w", "-D", _folder, "-l", Path.Combine(_folder, "log"), "-o", _options)
            )
        ).Succeeded();

    public async ValueTask DisposeAsync()
    {
        _undertaker.StandardInput.Close();
        await _undertaker.WaitForExitAsync();
    }
}

public sealed record TestDatabase(string Server, string Name) : IAsyncDisposable
{
    public string Url =>
        Server.Contains("://") ? new UriBuilder(Server) { Path = Name }.ToString() : $"{Server};Database={Name}";

    public static async Task<TestDatabase> CreateAsync(string server)
    {
        var database = new TestDatabase(server, $"dtr_test_{Guid.NewGuid():N}");
        await ExecuteAsync(server, $"CREATE DATABASE {database.Name}");
        return database;
    }

    public Task<object> ExecuteAsync(string sql) => ExecuteAsync(Url, sql);

    public async Task<NpgsqlConnection> ConnectAsync() => await ConnectAsync(Url);

    public async ValueTask DisposeAsync() => await ExecuteAsync(Server, $"DROP DATABASE {Name} WITH (FORCE)");

    private static async Task<NpgsqlConnection> ConnectAsync(string url)
    {
        var settings = PostgresUrl.Parse(url);
        (settings.Pooling, settings.Options, settings.CommandTimeout, settings.Timeout) = (false, null, 120, 30);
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
