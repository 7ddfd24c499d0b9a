using System.Diagnostics;

namespace Dtr.Harness.Processes;

/// <summary>
/// A throwaway sshd on loopback, with two host keys, that lets this user in to SFTP with one key. It ends with the
/// process that started it.
/// </summary>
public sealed class SshServer : IAsyncDisposable
{
    public const string Passphrase = "two words";

    private readonly Scratch _scratch = new();
    private readonly int _port = FreePort.Next();
    private Process _process;

    private SshServer() { }

    public string Url => $"sftp://{Environment.UserName}@127.0.0.1:{_port}";

    /// <summary>It is encrypted with <see cref="Passphrase"/>.</summary>
    public string PrivateKeyFile => _scratch["user"];

    public static async Task<SshServer> StartAsync()
    {
        var server = new SshServer();
        await server.MakeKeyAsync("ed25519", "ed25519", passphrase: "");
        await server.MakeKeyAsync("ecdsa", "ecdsa", passphrase: "");
        await server.MakeKeyAsync("user", "ed25519", Passphrase);
        server.Launch();
        await Wait.UntilAsync(() => server.Log().Contains("Server listening"), what: "sshd to listen");
        return server;
    }

    /// <param name="key">The host key <c>ed25519</c> or <c>ecdsa</c>, or <c>user</c>.</param>
    public string PublicKey(string key) => File.ReadAllText(_scratch[$"{key}.pub"]).Trim();

    public async Task<string> FingerprintAsync(string key)
    {
        var listed = await Shell.RunAsync("ssh-keygen", "-l", "-f", _scratch[$"{key}.pub"]);
        return listed.Out.Split(' ')[1];
    }

    public string Log() => File.ReadAllText(_scratch["log"]);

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
        return folders.Select(folder => Path.Combine(folder, "sshd")).FirstOrDefault(File.Exists)
            ?? throw new InvalidOperationException("sshd was not found. Install OpenSSH's server.");
    }

    private Task<Finished> MakeKeyAsync(string name, string type, string passphrase) =>
        Shell.RunAsync("ssh-keygen", "-q", "-a", "1", "-t", type, "-N", passphrase, "-f", _scratch[name]);

    private void Launch()
    {
        var config = $"""
            ListenAddress 127.0.0.1:{_port}
            HostKey {_scratch["ed25519"]}
            HostKey {_scratch["ecdsa"]}
            AuthorizedKeysFile {_scratch["user.pub"]}
            AuthenticationMethods publickey
            StrictModes no
            PidFile none
            DisableForwarding yes
            Subsystem sftp internal-sftp
            ForceCommand internal-sftp -R
            """;

        // As root, sshd needs the empty folder that its service would have made.
        if (Environment.IsPrivilegedProcess)
        {
            Directory.CreateDirectory("/run/sshd");
        }

        // The script waits for its input to close, which happens however this process ends.
        const string Script = """trap '' INT TERM HUP; "$@" 2>"$0" & cat; kill -KILL $!; wait""";
        string[] command = [FindProgram(), "-D", "-e", "-f", _scratch.Write("sshd_config", config)];
        _process = Shell.Start(["sh", "-c", Script, _scratch.Write("log", ""), .. command]);
    }
}
