using Renci.SshNet;
using Renci.SshNet.Common;
using Renci.SshNet.Sftp;

namespace Dtr.Intake.Sources.Sftp;

internal sealed class SftpReader(SftpServer server, FilePattern pattern) : IOriginReader
{
    private SftpClient? _client;

    public async Task<List<ListedFile>> ListAsync(CancellationToken cancellation)
    {
        var client = await ConnectAsync(cancellation);
        var files = new List<ListedFile>();
        await foreach (var entry in client.ListDirectoryAsync(pattern.Folder, cancellation))
        {
            if (!pattern.Matches(entry.Name))
            {
                continue;
            }

            var file = entry.IsSymbolicLink
                ? await FindAsync(client, entry.Name, cancellation)
                : FileOf(entry.Name, entry);
            if (file is not null)
            {
                FetchLimits.RequireRoomForAnother(files);
                files.Add(file);
            }
        }

        return files;
    }

    public async Task<byte[]?> ReadAsync(ListedFile file, CancellationToken cancellation)
    {
        var client = await ConnectAsync(cancellation);
        var content = new byte[file.Bytes];
        try
        {
            var path = pattern.Folder + file.Name;
            await using var stream = await client.OpenAsync(path, FileMode.Open, FileAccess.Read, cancellation);
            await stream.ReadExactlyAsync(content, cancellation);
        }
        catch (Exception fault) when (fault is SftpPathNotFoundException or EndOfStreamException)
        {
            return null;
        }

        return await FindAsync(client, file.Name, cancellation) == file ? content : null;
    }

    public void Dispose() => _client?.Dispose();

    private static ListedFile? FileOf(string name, ISftpFile entry) =>
        entry.IsRegularFile ? new ListedFile(name, entry.Length, entry.LastWriteTimeUtc) : null;

    /// <summary>It follows a link.</summary>
    private async Task<ListedFile?> FindAsync(SftpClient client, string name, CancellationToken cancellation)
    {
        try
        {
            return FileOf(name, await client.GetAsync(pattern.Folder + name, cancellation));
        }
        catch (SftpPathNotFoundException)
        {
            return null;
        }
    }

    // The server may have hung up during a long import.
    private async Task<SftpClient> ConnectAsync(CancellationToken cancellation)
    {
        if (_client is { IsConnected: true })
        {
            return _client;
        }

        _client?.Dispose();
        var client = await server.ConnectAsync(cancellation);
        if (cancellation.IsCancellationRequested)
        {
            // The look is over, so nothing else would close it.
            client.Dispose();
            cancellation.ThrowIfCancellationRequested();
        }

        _client = client;
        return client;
    }
}
