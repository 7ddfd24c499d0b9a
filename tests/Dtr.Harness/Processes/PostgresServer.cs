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
    private readonly string _settings;
    private PostgresServer _primary;
    private Process _cleanUp;

    private PostgresServer(string host, string settings)
    {
        Host = host;
        _settings = settings;
    }

    public string Host { get; }

    public int Port { get; } = FreePort.Next();

    public string Url => $"postgres://dtr@{Host}:{Port}/postgres";

    /// <summary>All that the server has logged so far.</summary>
    public string Log => File.ReadAllText(LogFile);

    private string LogFile => Path.Combine(_folder, "log");

    private string Options =>
        $"-c listen_addresses={Host} -c port={Port} -c unix_socket_directories= -c max_connections=400 {_settings}";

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

    public Task ResumeAsync() =>
        RunAsync(Program("pg_ctl", "start", "-w", "-D", _folder, "-l", LogFile, "-o", Options));

    /// <summary>Runs SQL in the database named postgres. Returns the first value of the first row, if any.</summary>
    public Task<object> ExecuteAsync(string sql) => new TestDatabase(Url, "postgres").ExecuteAsync(sql);

    /// <summary>Changes a setting for all sessions, and waits until new ones have it.</summary>
    public async Task SetAsync(string name, string value)
    {
        await ExecuteAsync($"ALTER SYSTEM SET {name} = '{value}'");
        await ExecuteAsync("SELECT pg_reload_conf()");
        await UntilAsync($"SELECT current_setting('{name}') = '{value}'");
    }

    /// <summary>Starts a read-only copy that follows this server.</summary>
    /// <param name="synchronous">Whether this server's commits wait for it from now on.</param>
    public async Task<PostgresServer> StartStandbyAsync(bool synchronous = false)
    {
        var standby = new PostgresServer(Host, _settings) { _primary = this };
        var name = $"standby_{standby.Port}";
        string[] source = ["--dbname", $"{Url}?application_name={name}", "--checkpoint=fast"];
        await RunAsync(Program("pg_basebackup", [.. source, "-D", standby._folder, "-R", "--no-sync"]));
        File.Delete(standby.LogFile);
        standby.ArrangeCleanUp();
        await standby.ResumeAsync();

        var streaming =
            $"SELECT true FROM pg_stat_replication WHERE application_name = '{name}' AND state = 'streaming'";
        await UntilAsync(streaming);
        if (synchronous)
        {
            await SetAsync("synchronous_standby_names", name);
            await UntilAsync($"{streaming} AND sync_state = 'sync'");
        }

        return standby;
    }

    /// <summary>Waits until this standby shows all that its primary has committed so far.</summary>
    public async Task CatchUpAsync()
    {
        var position = await _primary.ExecuteAsync("SELECT pg_current_wal_flush_lsn()::text");
        await UntilAsync($"SELECT pg_last_wal_replay_lsn() >= '{position}'");
    }

    /// <summary>Lets this standby catch up, and then cuts it off, so that it lacks all later commits.</summary>
    public async Task StopReceivingAsync()
    {
        await CatchUpAsync();
        await SetAsync("primary_conninfo", "");
        await UntilAsync("SELECT count(*) = 0 FROM pg_stat_wal_receiver");
    }

    /// <summary>Makes this standby a primary, and waits until it takes writes.</summary>
    public Task PromoteAsync() => RunAsync(Program("pg_ctl", "promote", "-w", "-D", _folder));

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

        var initdb = folders.Select(folder => Path.Combine(folder, "initdb")).FirstOrDefault(File.Exists)
            ?? throw new InvalidOperationException(
                "PostgreSQL's initdb was not found. Install PostgreSQL, or set DTR_TEST_DATABASE."
            );

        // The PATH may have links to only some of the programs.
        var target = File.ResolveLinkTarget(initdb, returnFinalTarget: true);
        return Path.GetDirectoryName(target?.FullName ?? initdb);
    }

    private static async Task RunAsync(string[] command)
    {
        var finished = await Shell.RunAsync(command);
        finished.Succeeded();
    }

    private Task UntilAsync(string query) =>
        Wait.UntilAsync(async () => await ExecuteAsync(query) is true, what: query);

    private async Task InitializeAsync()
    {
        string[] arguments = ["-D", _folder, "-U", "dtr", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"];
        await RunAsync(Program("initdb", arguments));
        string[] trusted = ["host all all samenet trust", "host replication all samenet trust"];
        await File.AppendAllLinesAsync(Path.Combine(_folder, "pg_hba.conf"), trusted);
    }

    // The script waits for its input to close, which happens however this process ends. Then it stops the server and
    // removes its folder.
    private void ArrangeCleanUp()
    {
        const string Script = """trap '' INT TERM HUP; cat; "$@" >/dev/null 2>&1; rm -rf "$0" """;
        _cleanUp = Shell.Start(["sh", "-c", Script, _folder, .. StopAtOnce]);
    }
}
