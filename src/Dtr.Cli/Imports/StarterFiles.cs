using Dtr.Core.Formats;

namespace Dtr.Cli.Imports;

/// <summary>The two files that <c>dtr init</c> writes. It writes both or neither, and never over another.</summary>
/// <param name="folder">Empty for the current one.</param>
internal sealed class StarterFiles(string folder)
{
    public const string MappingName = "hr.conf";

    public string Mapping => Path.Combine(folder, MappingName);

    public string Settings => Path.Combine(folder, "node.conf");

    public void RequireAbsent()
    {
        if (File.Exists(folder))
        {
            throw new DtrException($"--out: {Text.Quote(folder)} is a file. Name a folder.");
        }

        if (Array.Find([Mapping, Settings], Path.Exists) is { } existing)
        {
            throw new DtrException(
                $"{existing} is already there, and is left as it is. Move it away, or name another folder with --out DIR."
            );
        }
    }

    public void Write(string mapping, string settings)
    {
        Directory.CreateDirectory(Path.GetFullPath(Path.Combine(folder, ".")));
        Create(Mapping, mapping);
        try
        {
            Create(Settings, settings);
        }
        catch (IOException)
        {
            File.Delete(Mapping);
            throw;
        }
    }

    private static void Create(string path, string text)
    {
        using var writer = new StreamWriter(new FileStream(path, FileMode.CreateNew));
        writer.Write(text);
    }
}
