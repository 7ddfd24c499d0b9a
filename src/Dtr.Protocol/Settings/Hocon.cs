using System.Text.Json;
using Akka.Configuration;

namespace Dtr.Protocol;

/// <summary>Loads the files of hocon/, which are embedded at build, and users' own.</summary>
internal static class Hocon
{
    public static Config Embedded(string name)
    {
        using var reader = new StreamReader(typeof(Hocon).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(null, name));
        return ConfigurationFactory.ParseString(reader.ReadToEnd());
    }

    public static string Quote(string text) => JsonSerializer.Serialize(text);

    public static Config Load(string path)
    {
        string text;
        try
        {
            text = File.ReadAllText(path).ReplaceLineEndings("\n") + "\n";
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new DtrException($"{path} cannot be read: {fault.Message}", fault);
        }

        HoconSyntax.Check(path, text);
        try
        {
            return ConfigurationFactory.ParseString(text);
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            throw new DtrException($"{path} is not valid HOCON: {fault.Message}", fault);
        }
    }
}
