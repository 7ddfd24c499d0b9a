namespace Dtr.Settings;

/// <summary>A token or key from <c>NAME-env</c> or <c>NAME-file</c>. A file is read at each use, so that it can be replaced while a node runs.</summary>
internal sealed class Secret
{
    private readonly IReadOnlyList<string> _variables;
    private readonly string? _file;

    private Secret(string setting, IReadOnlyList<string> variables, string? file) =>
        (Setting, _variables, _file) = (setting, variables, file);

    public string Setting { get; }

    public static Secret? Optional(Section section, string name)
    {
        var (variables, file) = (section.List($"{name}-env"), section.Optional($"{name}-file"));
        if (section.Keys.Contains(name) || (variables.Count > 0 && file is not null))
        {
            throw section.Invalid(
                name,
                $"must come from one of {name}-env, which names an environment variable, and {name}-file"
            );
        }

        var secret =
            variables.Count == 0 && file is null
                ? null
                : new Secret($"{section.Path}.{name}-{(file is null ? "env" : "file")}", variables, file);
        secret?.Read();
        return secret;
    }

    public static Secret Required(Section section, string name) =>
        Optional(section, name)
        ?? throw section.Invalid(
            $"{name}-env",
            $"is missing. Name the environment variable that holds the {name}, or give {name}-file"
        );

    /// <summary>One or more values. Several stand side by side while one replaces another.</summary>
    public string[] Read()
    {
        // No message names the variable, since a secret may have been written in its place.
        var texts = _file is null ? _variables.Select(Environment.GetEnvironmentVariable).ToList() : [ReadFile(_file)];
        if (texts.Exists(string.IsNullOrWhiteSpace))
        {
            throw new DtrException(
                $"The setting {Setting} names {(_file is null ? "an environment variable that is not set" : "an empty file")}."
            );
        }

        var values = string.Join(' ', texts).Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        return values.Any(value => value.AsSpan().ContainsAnyExceptInRange('!', '~'))
            ? throw new DtrException($"The secret of {Setting} must be printable ASCII.")
            : values;
    }

    private string ReadFile(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new DtrException($"The setting {Setting} names a file that cannot be read: {fault.Message}", fault);
        }
    }
}
