using System.Text.Json;
using Akka.Configuration;
using Dtr.Core.Formats;

namespace Dtr.Settings;

/// <summary>Loads a node's files of hocon/, which are embedded at build, and users' own.</summary>
internal static class Hocon
{
    public static Config Embedded(string name) => ConfigurationFactory.FromResource(name, typeof(Hocon).Assembly);

    public static string Quote(string text) => JsonSerializer.Serialize(text);

    public static Config Load(string path)
    {
        var text = ReadText(path);
        HoconSyntax.Check(path, text);
        try
        {
            return ConfigurationFactory.ParseString(HoconSyntax.ForAkka(text));
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            throw new DtrException(
                $"{path} is not valid HOCON{PlaceOf(fault)}. "
                    + "Put double quotes around a value that has signs such as # : @ or *.",
                fault
            );
        }
    }

    private static string ReadText(string path)
    {
        try
        {
            return File.ReadAllText(path).ReplaceLineEndings("\n") + "\n";
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new DtrException($"{path} cannot be read: {fault.Message}", fault);
        }
    }

    // Akka's parser gives a place only by quoting the whole line in its message. That line may hold a secret, so only
    // its key is repeated.
    private static string PlaceOf(Exception fault)
    {
        if (fault.Message.Split('\n') is not [_, var line, ..])
        {
            return $": {fault.Message.TrimEnd('.')}";
        }

        var key = line.Split('=', ':')[0].Trim();
        return $" near {Text.Quote(key)}";
    }
}
