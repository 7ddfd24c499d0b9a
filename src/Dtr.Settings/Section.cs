using System.Globalization;
using Akka.Configuration;
using Akka.Configuration.Hocon;
using Dtr.Core.Formats;
using Dtr.Core.Records;

namespace Dtr.Settings;

/// <summary>
/// One HOCON object, read with clear errors. It remembers which keys were asked for,
/// so that <see cref="RejectUnknownKeys"/> can name a typo.
/// </summary>
internal sealed class Section
{
    // The same object in each file that has it. The first that has a key decides it.
    private readonly HoconObject[] _layers;
    private readonly string? _folder;
    private readonly SortedSet<string> _known = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Section> _children = [];

    private Section(string path, string? folder, HoconObject[] layers)
    {
        Path = path;
        _folder = folder;
        _layers = layers;
    }

    public string Path { get; }

    public IEnumerable<string> Keys =>
        _layers.SelectMany(layer => layer.Items.Keys).Distinct().Order(StringComparer.Ordinal);

    /// <summary>The top of the files. The first that has a key decides it.</summary>
    public static Section Root(params Config[] files) => RootIn(folder: null, files);

    /// <param name="folder">That of the user's settings file, where relative paths are also looked for.</param>
    public static Section RootIn(string? folder, params Config[] files)
    {
        var tops = files.Where(file => !file.IsEmpty).Select(file => file.Root.GetObject());
        return new Section("", folder, [.. tops.OfType<HoconObject>()]);
    }

    /// <summary>The keys of a section whose keys are names that users chose, such as those of targets.</summary>
    public IReadOnlyList<string> Names()
    {
        var names = Keys.ToList();
        foreach (var name in names)
        {
            if (RecordRules.CheckId("", name) is { } problem)
            {
                throw Invalid(name, $"has a name that {problem.Cause}");
            }
        }

        return names;
    }

    /// <param name="defaults">Decides the keys that the child does not have.</param>
    public Section Child(string key, Section? defaults = null)
    {
        if (_children.TryGetValue(key, out var known))
        {
            return known;
        }

        var layers = Values(key).Select(value => ObjectOf(key, value));
        var child = new Section(PathOf(key), _folder, [.. layers, .. defaults?._layers ?? []]);
        _children[key] = child;
        return child;
    }

    /// <summary>Null if the key is missing or empty.</summary>
    public string? Optional(string key)
    {
        if (Values(key).FirstOrDefault() is not { } value)
        {
            return null;
        }

        if (!value.IsString())
        {
            throw Invalid(key, "must be a single value");
        }

        var text = value.GetString();
        return string.IsNullOrEmpty(text) ? null : text;
    }

    public string Required(string key) => Optional(key) ?? throw Invalid(key, "is missing");

    public string? OptionalFile(string key) => Optional(key) is { } path ? FileAt(path) : null;

    public string RequiredFile(string key) => FileAt(Required(key));

    /// <summary>Where a path may be, in order: from the working directory, and then beside the settings file.</summary>
    public IReadOnlyList<string> PlacesOf(string path) =>
        _folder is null || System.IO.Path.IsPathRooted(path) ? [path] : [path, System.IO.Path.Join(_folder, path)];

    /// <summary>An array, or one value as an array of one.</summary>
    public IReadOnlyList<string> List(string key)
    {
        if (Values(key).FirstOrDefault() is not { } value)
        {
            return [];
        }

        if (value.Values is not [HoconArray items, ..])
        {
            return [Optional(key) ?? throw Invalid(key, "is empty. Give it a value, or remove it")];
        }

        if (!items.TrueForAll(item => item.IsString()))
        {
            throw Invalid(key, "must be a list of single values, like [A, B], with no object or list inside it");
        }

        // Akka gives the word null as no text, even in quotes.
        return items.ConvertAll(item => item.GetString() ?? "null");
    }

    public bool Flag(string key) =>
        Optional(key)?.ToLowerInvariant() switch
        {
            "on" or "true" or "yes" => true,
            null or "off" or "false" or "no" => false,
            _ => throw Invalid(key, "must be on or off"),
        };

    public int Number(string key, int least, int most = int.MaxValue)
    {
        var isNumber = int.TryParse(Required(key), CultureInfo.InvariantCulture, out var number);
        if (isNumber && number >= least && number <= most)
        {
            return number;
        }

        var range = most == int.MaxValue ? $", at least {least}" : $" from {least} to {most}";
        throw Invalid(key, $"must be a whole number{range}");
    }

    public TimeSpan Duration(string key) => Durations.Parse(PathOf(key), Required(key));

    public T? Choice<T>(string key)
        where T : struct, Enum
    {
        if (Optional(key) is not { } word)
        {
            return null;
        }

        return Words.Parse<T>(word) ?? throw Invalid(key, $"must be one of {Words.Choices<T>()}");
    }

    /// <summary>For a section of defaults, whose keys are checked where they are used.</summary>
    public Section Unchecked()
    {
        _known.UnionWith(Keys);
        return this;
    }

    public DtrException Invalid(string key, string what) => new($"The setting {Text.Printable(PathOf(key))} {what}.");

    public void RejectUnknownKeys()
    {
        if (Keys.FirstOrDefault(key => !_known.Contains(key)) is { } unknown)
        {
            throw Invalid(unknown, $"is unknown. Known here: {string.Join(", ", _known)}");
        }

        foreach (var child in _children.Values)
        {
            child.RejectUnknownKeys();
        }
    }

    private string FileAt(string path) => PlacesOf(path).FirstOrDefault(File.Exists) ?? path;

    private string PathOf(string key) => Path is "" ? key : $"{Path}.{key}";

    private HoconObject ObjectOf(string key, HoconValue value)
    {
        if (value.IsObject())
        {
            return value.GetObject();
        }

        return value.IsEmpty ? new HoconObject() : throw Invalid(key, "must be an object in braces");
    }

    /// <summary>The key's value in each layer that has it. Asking makes the key a known one.</summary>
    private IEnumerable<HoconValue> Values(string key)
    {
        _known.Add(key);
        return _layers.Select(layer => layer.Items.GetValueOrDefault(key)).OfType<HoconValue>();
    }
}
