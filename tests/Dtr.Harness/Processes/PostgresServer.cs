using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace Dtr.Harness.Processes;

/// <summary>
/// A throwaway server from the system's binaries, at full durability. It ends with the process that started it.
/// </summary>
public sealed class PostgresServer : IAsyncDisposable
{
    private const string DebianVersions = "/usr/lib/postgresql";

    private static readonly Lazy<Task<string>> SharedUrl = new(FindOrStartSharedAsync);

    // Kept, because collecting it would close the clean-up's pipe.
    [SuppressMessage("Style", "IDE0052", Justification = "It only keeps the server alive.")]
    private static PostgresServer _shared;

    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"dtr-postgres-{Guid.NewGuid():N}");
    private readonly string _options;
    private Process _cleanUp;

    private PostgresServer(string host, string settings)
    {
        var port = FreePort.Next();
        Url = $"postgres://dtr@{host}:{port}/postgres";
        _options =
            $"-c listen_addresses={host} -c port={port} -c unix_socket_directories= -c max_connections=400 {settings}";
    }

    public string Url { get; }

    private string[] StopAtOnce => Program("pg_ctl", "stop", "-D", _folder, "-m", "immediate");

    public static async Task<PostgresServer> StartAsync(string host = "127.0.0.1", string settings = "")
    {
        var server = new PostgresServer(host, settings);
        await server.InitializeAsync();
        server.ArrangeCleanUp();
        await server.ResumeAsync();
        return server;
    }

    /// <summary>An empty database on the server that all tests share: DTR_TEST_DATABASE, or a throwaway one.</summary>
    public static async Task<TestDatabase> NewDatabaseAsync()
    {
        var server = await SharedUrl.Value;
        return await TestDatabase.CreateAsync(server);
    }

    /// <summary>The command that runs one of PostgreSQL's programs.</summary>
    public static string[] Program(string name, params string[] arguments)
    {
        string[] command = [Path.Combine(FindPrograms(), name), .. arguments];
        if (!Environment.IsPrivilegedProcess)
        {
            return command;
        }

        // PostgreSQL refuses to run as root.
        return ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups", .. command];
    }

    /// <summary>Stops with no checkpoint, as a crash would.</summary>
    public Task CrashAsync() => RunAsync(StopAtOnce);

    public Task ResumeAsync()
    {
        var log = Path.Combine(_folder, "log");
        return RunAsync(Program("pg_ctl", "start", "-w", "-D", _folder, "-l", log, "-o", _options));
    }

    public async ValueTask DisposeAsync()
    {
        _cleanUp.StandardInput.Close();
        await _cleanUp.WaitForExitAsync();
    }

    private static async Task<string> FindOrStartSharedAsync()
    {
        if (Environment.GetEnvironmentVariable("DTR_TEST_DATABASE") is { Length: > 0 } url)
        {
            return url;
        }

        _shared = await StartAsync();
        return _shared.Url;
    }

    private static string FindPrograms()
    {
        var folders = Environment.GetEnvironmentVariable("PATH").Split(':').ToList();
        if (Directory.Exists(DebianVersions))
        {
            var newestFirst = Directory.GetDirectories(DebianVersions).OrderDescending();
            folders.AddRange(newestFirst.Select(version => $"{version}/bin"));
        }

        return folders.Find(folder => File.Exists(Path.Combine(folder, "initdb")))
            ?? throw new InvalidOperationException(
                "PostgreSQL's initdb was not found. Install PostgreSQL, or set DTR_TEST_DATABASE."
            );
    }

    private static async Task RunAsync(string[] command)
    {
        var finished = await Shell.RunAsync(command);
        finished.Succeeded();
    }

    private async Task InitializeAsync()
    {
        string[] arguments = ["-D", _folder, "-U", "dtr", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"];
        await RunAsync(Program("initdb", arguments));
        await File.AppendAllTextAsync(Path.Combine(_folder, "pg_hba.conf"), "host all all samenet trust\n");
    }

    // The script waits for its input to close, which happens however this process ends. Then it stops the server and
    // removes its folder.
    private void ArrangeCleanUp()
    {
        const string Script = """trap '' INT TERM HUP; cat; "$@" >/dev/null 2>&1; rm -rf "$0" """;
        _cleanUp = Shell.Start(["sh", "-c", Script, _folder, .. StopAtOnce]);
    }
}
