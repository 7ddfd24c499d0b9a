namespace Dtr.Settings;

/// <summary>
/// A token or key from <c>NAME-env</c> or <c>NAME-file</c>. A file is read at each use, so that it can be replaced
/// while a node runs.
/// </summary>
internal sealed class Secret
{
    private readonly IReadOnlyList<string> _variables;
    private readonly string? _file;

    private Secret(string setting, IReadOnlyList<string> variables, string? file)
    {
        Setting = setting;
        _variables = variables;
        _file = file;
    }

    /// <summary>The setting's full name, for messages.</summary>
    public string Setting { get; }

    /// <summary>Reads the secret once, so that a node does not start without it.</summary>
    public static Secret Required(Section section, string name) =>
        Optional(section, name)
        ?? throw section.Invalid(
            $"{name}-env",
            $"is missing. Name the environment variable that holds the {name}, or give {name}-file"
        );

    public static Secret? Optional(Section section, string name)
    {
        var secret = Find(section, name);
        secret?.Read();
        return secret;
    }

    /// <summary>For a secret that is used with <see cref="ReadText"/>.</summary>
    public static Secret? OptionalText(Section section, string name)
    {
        var secret = Find(section, name);
        secret?.ReadText();
        return secret;
    }

    /// <summary>One or more values. Several stand side by side while one replaces another.</summary>
    public string[] Read()
    {
        var values = ReadText().Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        if (values.Any(value => value.AsSpan().ContainsAnyExceptInRange('!', '~')))
        {
            throw new DtrException($"The secret of {Setting} must be printable ASCII.");
        }

        return values;
    }

    /// <summary>All of it but a last line break, for a password or a key, which may have spaces in it.</summary>
    public string ReadText()
    {
        var text = _file is null ? ReadVariables() : ReadFile(_file);
        return text.TrimEnd('\r', '\n');
    }

    private static Secret? Find(Section section, string name)
    {
        var variables = section.List($"{name}-env");
        var file = section.OptionalFile($"{name}-file");
        var isWrittenOut = section.Keys.Contains(name);
        if (isWrittenOut || (variables.Count > 0 && file is not null))
        {
            throw section.Invalid(
                name,
                $"must come from one of {name}-env, which names an environment variable, and {name}-file"
            );
        }

        if (variables.Count == 0 && file is null)
        {
            return null;
        }

        var key = file is null ? $"{name}-env" : $"{name}-file";
        return new Secret($"{section.Path}.{key}", variables, file);
    }

    private string ReadVariables()
    {
        var texts = _variables.Select(Environment.GetEnvironmentVariable).ToList();
        if (texts.Exists(string.IsNullOrWhiteSpace))
        {
            // It does not name the variable, since a secret may have been written in its place.
            throw new DtrException($"The setting {Setting} names an environment variable that is not set.");
        }

        return string.Join(' ', texts);
    }

    private string ReadFile(string path)
    {
        string text;
        try
        {
            text = File.ReadAllText(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new DtrException($"The setting {Setting} names a file that cannot be read: {fault.Message}", fault);
        }

        if (string.IsNullOrWhiteSpace(text))
        {
            throw new DtrException($"The setting {Setting} names an empty file.");
        }

        return text;
    }
}
