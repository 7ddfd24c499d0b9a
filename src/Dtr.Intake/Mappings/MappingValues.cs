using System.Globalization;
using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Settings;

namespace Dtr.Intake.Mappings;

/// <summary>
/// A mapping file with the flags laid over it. The file's value is read even where a flag overrides it, so that it is
/// still checked, and its key does not count as unknown.
/// </summary>
internal sealed class MappingValues(Section file, MappingOverrides flags)
{
    private readonly HashSet<MappingKey> _given = [];

    /// <summary>Whether a key that has been read had a value, from either place.</summary>
    public bool WasGiven(MappingKey key) => _given.Contains(key);

    public string? ReadText(MappingKey key)
    {
        var inFile = file.Optional(key.Name);
        var text = flags.Values.GetValueOrDefault(key.Flag) ?? inFile;
        Remember(key, isGiven: text is not null);
        return text;
    }

    public IReadOnlyList<string> ReadList(MappingKey key)
    {
        var inFile = file.List(key.Name);
        var list = flags.Lists.GetValueOrDefault(key.Flag) ?? inFile;
        Remember(key, isGiven: list.Count > 0);
        return list;
    }

    public bool ReadSwitch(MappingKey key)
    {
        var isOn = file.Flag(key.Name) || flags.Switches.Contains(key.Flag);
        Remember(key, isGiven: isOn);
        return isOn;
    }

    /// <summary>Null if it is neither on nor off.</summary>
    public bool? ReadOptionalSwitch(MappingKey key)
    {
        var isOn = ReadSwitch(key);
        return isOn || file.Optional(key.Name) is not null ? isOn : null;
    }

    public long? ReadNumber(MappingKey key)
    {
        if (ReadText(key) is not { } text)
        {
            return null;
        }

        return long.TryParse(text, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new DtrException($"{key.Flag}: {Text.Quote(text)} is not a whole number.");
    }

    public T? ReadChoice<T>(MappingKey key)
        where T : struct, Enum
    {
        var choice = file.Choice<T>(key.Name);
        if (flags.Values.TryGetValue(key.Flag, out var word))
        {
            choice = Words.Parse<T>(word)
                ?? throw new DtrException($"{key.Flag}: {Text.Quote(word)} is not one of {Words.Choices<T>()}.");
        }

        Remember(key, isGiven: choice is not null);
        return choice;
    }

    /// <summary>The file's object, under the key or its plural, and the flags' pairs on top, name by name.</summary>
    /// <param name="form">How a pair is written in a flag, like NAME=COL.</param>
    public Dictionary<string, string> ReadPairs(MappingKey key, string form, StringComparer comparer)
    {
        var pairs = new Dictionary<string, string>(comparer);
        Section[] sections = [file.Child(key.Name), file.Child($"{key.Name}s")];
        foreach (var section in sections)
        {
            foreach (var name in section.Keys)
            {
                var value = section.Required(name);
                if (!pairs.TryAdd(name, value) && pairs[name] != value)
                {
                    throw section.Invalid(name, "is given twice, with different values. Keep one");
                }
            }
        }

        foreach (var (name, value) in PairsOfFlags(key, form, comparer))
        {
            pairs[name] = value;
        }

        foreach (var name in pairs.Keys)
        {
            if (RecordRules.CheckId("", name) is { } problem)
            {
                throw new DtrException($"{key.Flag}: a name {problem.Cause}.");
            }
        }

        Remember(key, isGiven: pairs.Count > 0);
        return pairs;
    }

    public void RejectUnknownKeys() => file.RejectUnknownKeys();

    private Dictionary<string, string> PairsOfFlags(MappingKey key, string form, StringComparer comparer)
    {
        var pairs = new Dictionary<string, string>(comparer);
        foreach (var pair in flags.Lists.GetValueOrDefault(key.Flag, []))
        {
            var parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            if (parts is not [not "", not ""] || pairs.ContainsKey(parts[0]))
            {
                throw new DtrException(
                    $"{key.Flag}: {Text.Quote(pair)} must be {form}, and each name may be given once."
                );
            }

            pairs.Add(parts[0], parts[1]);
        }

        return pairs;
    }

    private void Remember(MappingKey key, bool isGiven)
    {
        if (isGiven)
        {
            _given.Add(key);
        }
    }
}
