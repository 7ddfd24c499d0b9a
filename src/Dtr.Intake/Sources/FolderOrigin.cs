using Dtr.Settings;

namespace Dtr.Intake.Sources;

/// <summary>Files in a folder that the node can read.</summary>
/// <param name="folders">Where the folder may be, in order.</param>
internal sealed class FolderOrigin(FilePattern pattern, IReadOnlyList<string> folders) : IOrigin
{
    public string Description => pattern.Folder + pattern.Names;

    public static FolderOrigin Read(Section source, string from)
    {
        var namesFolder = !Path.EndsInDirectorySeparator(from) && source.PlacesOf(from).Any(Directory.Exists);
        var pattern = FilePattern.Read(source, namesFolder ? from + Path.DirectorySeparatorChar : from);
        return new FolderOrigin(pattern, source.PlacesOf(pattern.Folder is "" ? "." : pattern.Folder));
    }

    public IOriginReader CreateReader(FetchLimits limits, TimeProvider clock) => new Reader(pattern, folders);

    private sealed class Reader(FilePattern pattern, IReadOnlyList<string> folders) : IOriginReader
    {
        private string _folder = "";

        public Task<List<ListedFile>> ListAsync(CancellationToken cancellation)
        {
            var existing = folders.Where(Directory.Exists).ToList();
            if (existing.Count == 0)
            {
                throw new DtrException("The folder does not exist, or is closed to the node's user.");
            }

            _folder = existing.Find(folder => NamesIn(folder).Any()) ?? existing[0];
            var files = new List<ListedFile>();
            foreach (var file in NamesIn(_folder).Select(Find).OfType<ListedFile>())
            {
                FetchLimits.RequireRoomForAnother(files);
                files.Add(file);
            }

            return Task.FromResult(files);
        }

        public async Task<byte[]?> ReadAsync(ListedFile file, CancellationToken cancellation)
        {
            // A named pipe has no length either, and opening one would wait for its writer.
            if (file.Bytes == 0)
            {
                return Find(file.Name) == file ? [] : null;
            }

            try
            {
                var path = Path.Join(_folder, file.Name);
                await using var stream = File.Open(
                    path,
                    FileMode.Open,
                    FileAccess.Read,
                    FileShare.ReadWrite | FileShare.Delete
                );
                var content = new byte[file.Bytes];
                await stream.ReadExactlyAsync(content, cancellation);
                return Find(file.Name) == file ? content : null;
            }
            catch (IOException fault) when (fault is FileNotFoundException or EndOfStreamException)
            {
                return null;
            }
        }

        public void Dispose() { }

        private IEnumerable<string> NamesIn(string folder) =>
            new DirectoryInfo(folder).EnumerateFiles().Select(file => file.Name).Where(pattern.Matches);

        private ListedFile? Find(string name)
        {
            var entry = new FileInfo(Path.Join(_folder, name));
            var target = entry.LinkTarget is null ? entry : entry.ResolveLinkTarget(returnFinalTarget: true);
            return target is FileInfo { Exists: true } file
                ? new ListedFile(name, file.Length, file.LastWriteTimeUtc)
                : null;
        }
    }
}
