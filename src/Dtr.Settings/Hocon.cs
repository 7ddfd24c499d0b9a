using System.Text.Json;
using Akka.Configuration;
using Akka.Configuration.Hocon;

namespace Dtr.Settings;

/// <summary>What becomes of a key that a file gives twice, with different values.</summary>
internal enum RepeatedKeys
{
    LastCounts,
    Refused,
}

/// <summary>
/// Loads a node's files of hocon/, which are embedded at build, and users' own. Those are not given to Akka's parser,
/// which on some mistakes drops the rest of the file in silence, never returns, or overflows the stack.
/// </summary>
internal static class Hocon
{
    public const int MostCharacters = 1024 * 1024;
    public const int MostLevels = 64;

    public static Config Embedded(string name) => ConfigurationFactory.FromResource(name, typeof(Hocon).Assembly);

    public static string Quote(string text) => JsonSerializer.Serialize(text);

    public static Config Load(string path, RepeatedKeys repeatedKeys = RepeatedKeys.LastCounts) =>
        Parse(path, ReadText(path), repeatedKeys);

    /// <param name="file">What the text is called in messages.</param>
    public static Config Parse(string file, string text, RepeatedKeys repeatedKeys)
    {
        var scanner = new HoconScanner(file, text.ReplaceLineEndings("\n"));
        var written = new HoconParser(scanner).ReadFile();
        var resolved = new HoconResolver(file, written, repeatedKeys).Resolve();
        return new Config(new HoconRoot(resolved));
    }

    private static string ReadText(string path)
    {
        var text = new char[MostCharacters + 1];
        int length;
        try
        {
            using var reader = new StreamReader(path);
            length = reader.ReadBlock(text);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new DtrException($"{path} cannot be read: {fault.Message}", fault);
        }

        if (length > MostCharacters)
        {
            throw new DtrException($"{path} is larger than the limit of 1 MiB. Check that it is the right file.");
        }

        return new string(text, 0, length);
    }
}
