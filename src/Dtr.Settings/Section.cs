using System.Globalization;
using Akka.Configuration;
using Akka.Configuration.Hocon;
using Dtr.Core.Formats;

namespace Dtr.Settings;

/// <summary>
/// One HOCON object, read with clear errors. It remembers which keys were asked for,
/// so that <see cref="RejectUnknownKeys"/> can name a typo.
/// </summary>
internal sealed class Section
{
    private readonly HoconObject[] _layers;
    private readonly SortedSet<string> _known = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Section> _children = [];

    private Section(string path, HoconObject[] layers) => (Path, _layers) = (path, layers);

    public string Path { get; }

    public IEnumerable<string> Keys =>
        _layers.SelectMany(layer => layer.Items.Keys).Distinct().Order(StringComparer.Ordinal);

    /// <summary>The top of the files. The first that has a key decides it.</summary>
    public static Section Root(params Config[] files) =>
        new("", [.. files.Where(file => !file.IsEmpty).Select(file => file.Root.GetObject()).OfType<HoconObject>()]);

    /// <param name="defaults">Decides the keys that the child does not have.</param>
    public Section Child(string key, Section? defaults = null)
    {
        if (!_children.TryGetValue(key, out var child))
        {
            var layers = Values(key)
                .Select(value =>
                    value.IsObject() ? value.GetObject()
                    : value.IsEmpty ? new()
                    : throw Invalid(key, "must be an object in braces")
                );
            _children[key] = child = new(PathOf(key), [.. layers, .. defaults?._layers ?? []]);
        }

        return child;
    }

    public string? Optional(string key) =>
        Values(key).FirstOrDefault() switch
        {
            null => null,
            var value when value.IsString() => value.GetString() is { Length: > 0 } text ? text : null,
            _ => throw Invalid(key, "must be a single value"),
        };

    public string Required(string key) => Optional(key) ?? throw Invalid(key, "is missing");

    /// <summary>An array, or one value as an array of one.</summary>
    public IReadOnlyList<string> List(string key) =>
        Values(key).FirstOrDefault() switch
        {
            null => [],
            var value when value.IsArray() => [.. value.GetStringList()],
            _ => [Required(key)],
        };

    public bool Flag(string key) =>
        Optional(key)?.ToLowerInvariant() switch
        {
            "on" or "true" or "yes" => true,
            null or "off" or "false" or "no" => false,
            _ => throw Invalid(key, "must be on or off"),
        };

    public int Number(string key, int least, int most = int.MaxValue) =>
        int.TryParse(Required(key), CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw Invalid(
                key,
                most == int.MaxValue
                    ? $"must be a whole number, at least {least}"
                    : $"must be a whole number from {least} to {most}"
            );

    public TimeSpan Duration(string key) => Durations.Parse(PathOf(key), Required(key));

    public T? Choice<T>(string key)
        where T : struct, Enum =>
        Optional(key) is { } word
            ? Words.Parse<T>(word) ?? throw Invalid(key, $"must be one of {Words.Choices<T>()}")
            : null;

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

    private string PathOf(string key) => Path is "" ? key : $"{Path}.{key}";

    private IEnumerable<HoconValue> Values(string key)
    {
        _known.Add(key);
        return _layers.Select(layer => layer.Items.GetValueOrDefault(key)).OfType<HoconValue>();
    }
}
