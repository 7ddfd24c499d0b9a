using System.Text.Json;
using Akka.Configuration;
using Dtr.Core.Formats;

namespace Dtr.Settings;

/// <summary>Loads the files of hocon/, which are embedded at build, and users' own.</summary>
internal static class Hocon
{
    public static Config Embedded(string name)
    {
        using var reader = new StreamReader(
            typeof(Hocon).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(null, name)
        );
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
            return ConfigurationFactory.ParseString(HoconSyntax.ForAkka(text));
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // The parser quotes the whole line and marks a column. The line may hold a secret, so only its start is repeated.
            var place = fault.Message.Split('\n') is [_, var line, ..]
                ? $" near {Text.Quote(line.Trim().Split('=', ':')[0].Trim())}"
                : $": {fault.Message.TrimEnd('.')}";
            throw new DtrException(
                $"{path} is not valid HOCON{place}. Put double quotes around a value that has signs such as # : @ or *.",
                fault
            );
        }
    }
}
