using System.Diagnostics;

namespace Dtr.Harness.Processes;

/// <summary>
/// A throwaway PgBouncer before one database. Its pooling has the default settings, which means session mode. It ends
/// with the process that started it.
/// </summary>
public sealed class PgBouncer : IAsyncDisposable
{
    private readonly Scratch _scratch = new();
    private readonly int _port = FreePort.Next();
    private readonly TestDatabase _database;
    private Process _process;

    private PgBouncer(TestDatabase database) => _database = database;

    public string Url => $"postgres://dtr@127.0.0.1:{_port}/{_database.Name}";

    /// <param name="database">On a throwaway server, which asks for no password.</param>
    /// <param name="settings">Further lines for pgbouncer.ini.</param>
    public static async Task<PgBouncer> StartAsync(TestDatabase database, string settings = "")
    {
        var pooler = new PgBouncer(database);
        pooler.Launch(settings);
        await pooler.WaitUntilUpAsync();
        return pooler;
    }

    public async ValueTask DisposeAsync()
    {
        _process.StandardInput.Close();
        await _process.WaitForExitAsync();
        _process.Dispose();
        _scratch.Dispose();
    }

    private static string FindProgram()
    {
        string[] folders = [.. Environment.GetEnvironmentVariable("PATH").Split(':'), "/usr/sbin"];
        return folders.Select(folder => Path.Combine(folder, "pgbouncer")).FirstOrDefault(File.Exists)
            ?? throw new InvalidOperationException("pgbouncer was not found. Install PgBouncer.");
    }

    private void Launch(string settings)
    {
        var server = new Uri(_database.Url);
        var config = $"""
            [databases]
            {_database.Name} = host={server.Host} port={server.Port} user={server.UserInfo}

            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {_port}
            unix_socket_dir =
            auth_type = any
            {settings}
            """;

        // PgBouncer refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["--user", "nobody"] : [];
        string[] command = [FindProgram(), .. user, _scratch.Write("pgbouncer.ini", config)];

        // The script waits for its input to close, which happens however this process ends.
        const string Script = """trap '' INT TERM HUP; "$@" 2>"$0" & cat; kill -KILL $!; wait""";
        _process = Shell.Start(["sh", "-c", Script, _scratch.Write("log", ""), .. command]);
    }

    private async Task WaitUntilUpAsync()
    {
        await Wait.UntilAsync(() => Log().Contains("process up") || Log().Contains("FATAL"));
        if (Log().Contains("FATAL"))
        {
            throw new InvalidOperationException($"PgBouncer did not start:\n{Log()}");
        }

        string Log() => File.ReadAllText(_scratch["log"]);
    }
}
