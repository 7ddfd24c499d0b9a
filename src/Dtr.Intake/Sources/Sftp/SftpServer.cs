using System.Net.Sockets;
using Renci.SshNet;
using Renci.SshNet.Common;

namespace Dtr.Intake.Sources.Sftp;

/// <summary>Connects to one server, and only if it shows a pinned host key. SSH.NET would trust any.</summary>
internal sealed class SftpServer(string host, int port, SftpLogin login, IReadOnlySet<string> pins)
{
    private static readonly TimeSpan LongestStep = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestProbe = TimeSpan.FromSeconds(5);

    // So that a server whose pinned key is not its first does not see a failed connection at every look.
    private IReadOnlyList<ShownKey> _unpinned = [];

    /// <summary>A sentence on which key the server shows. Nothing is sent to it but a greeting.</summary>
    public string Probe()
    {
        var shown = new List<ShownKey>();
        var connection = new ConnectionInfo(host, port, login.User, new NoneAuthenticationMethod(login.User))
        {
            Timeout = LongestProbe,
        };
        using var client = CreateClient(connection, shown);
        try
        {
            client.Connect();
        }
        catch (Exception fault) when (fault is SshException or SocketException)
        {
            if (shown.Count == 0)
            {
                return $"The server could not be asked for its key: {fault.Message.TrimEnd('.')}";
            }
        }

        return $"The server shows {Describe(shown)}. Have its owner confirm that before you pin it";
    }

    /// <summary>A server has a key of each of several types, and shows one a connection. Any of them may be the pinned one.</summary>
    public async Task<SftpClient> ConnectAsync(CancellationToken cancellation)
    {
        List<ShownKey> unpinned = [.. _unpinned];
        _unpinned = [];
        while (true)
        {
            var shownBefore = unpinned.Count;
            var connection = new ConnectionInfo(host, port, login.User, login.CreateMethods())
            {
                Timeout = LongestStep,
            };
            var client = CreateClient(connection, unpinned);
            try
            {
                await client.ConnectAsync(cancellation);
                _unpinned = unpinned;
                return client;
            }
            catch (Exception fault)
            {
                client.Dispose();
                if (fault is SshAuthenticationException)
                {
                    throw new DtrException(
                        $"The server did not let {login.User} in: {fault.Message} Check the password or the key.",
                        fault
                    );
                }

                if (fault is not SshException || unpinned.Count == 0)
                {
                    throw;
                }

                if (unpinned.Count == shownBefore)
                {
                    throw new DtrException(
                        $"The server's host key is not the pinned one: it shows {Describe(unpinned)}. "
                            + "If its owner confirms that, put it in host-key.",
                        fault
                    );
                }
            }
        }
    }

    private static string Describe(List<ShownKey> keys) =>
        string.Join(" and ", keys.Select(key => $"{key.Fingerprint} ({key.Type})"));

    // One RSA key serves three algorithms.
    private static string TypeOf(string algorithm) =>
        algorithm.StartsWith("rsa-", StringComparison.Ordinal) ? "ssh-rsa" : algorithm;

    /// <param name="unpinned">The types of these are not asked for again. It gains the key that is shown, unless that is pinned.</param>
    private SftpClient CreateClient(ConnectionInfo connection, List<ShownKey> unpinned)
    {
        foreach (var algorithm in connection.HostKeyAlgorithms.Keys.ToList())
        {
            var isCertificate = algorithm.Contains("-cert-", StringComparison.Ordinal);
            if (isCertificate || unpinned.Exists(key => key.Type == TypeOf(algorithm)))
            {
                connection.HostKeyAlgorithms.Remove(algorithm);
            }
        }

        var client = new SftpClient(connection) { OperationTimeout = connection.Timeout };
        client.HostKeyReceived += (_, shown) =>
        {
            var key = new ShownKey(TypeOf(shown.HostKeyName), HostKeys.FingerprintOf(shown.HostKey));
            shown.CanTrust = pins.Contains(key.Fingerprint);
            if (!shown.CanTrust && !unpinned.Contains(key))
            {
                unpinned.Add(key);
            }
        };
        return client;
    }

    private sealed record ShownKey(string Type, string Fingerprint);
}
