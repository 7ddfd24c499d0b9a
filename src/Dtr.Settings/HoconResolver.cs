using Akka.Configuration.Hocon;
using Dtr.Core.Formats;

namespace Dtr.Settings;

/// <summary>Gives each key of a file its one value, by making the substitutions and settling repeated keys.</summary>
internal sealed class HoconResolver(string file, Written.Fields root, RepeatedKeys repeatedKeys)
{
    // Steps from a value to one inside it, or to one that it names. This keeps the stack small.
    private const int MostNestedSteps = 4 * Hocon.MostLevels;

    // A key is known by its list of definitions.
    private readonly Dictionary<List<Written.Definition>, Setting> _settings = [];

    private int _nestedSteps;
    private int _substitutedCharacters;

    public HoconValue Resolve() => ResolveFields(root, parent: null);

    private HoconValue ResolveFields(Written.Fields fields, Setting? parent)
    {
        var resolved = new HoconObject();
        foreach (var (key, definitions) in fields.ByKey)
        {
            resolved.Items.Add(key, ValueOf(SettingOf(parent, key, definitions)));
        }

        return HoconValues.Of(resolved);
    }

    private Setting SettingOf(Setting? parent, string key, List<Written.Definition> definitions)
    {
        if (!_settings.TryGetValue(definitions, out var setting))
        {
            setting = new Setting(parent, key, definitions);
            _settings.Add(definitions, setting);
        }

        return setting;
    }

    private HoconValue ValueOf(Setting setting)
    {
        if (setting.IsBeingResolved)
        {
            throw Fault(setting.Line, $"the value of {setting} depends on itself; write it out");
        }

        return setting.Value ?? Settle(setting);
    }

    private HoconValue Settle(Setting setting)
    {
        setting.IsBeingResolved = true;
        setting.Value = Define(setting, setting.Definitions[0]);
        foreach (var definition in setting.Definitions.Skip(1))
        {
            setting.Value = Define(setting, definition);
        }

        setting.IsBeingResolved = false;
        return setting.Value;
    }

    private HoconValue Define(Setting setting, Written.Definition definition)
    {
        var lines = new Repeat(setting.Line, definition.Line);
        setting.Line = definition.Line;
        setting.BuildsOnEarlierValue = false;
        var value = Resolve(definition.Value, setting);
        if (setting.Value is not { } earlier || setting.BuildsOnEarlierValue)
        {
            return value;
        }

        return Override(earlier, value, setting, lines);
    }

    /// <summary>Objects are merged into the earlier one. Any other value takes its place.</summary>
    private HoconValue Override(HoconValue earlier, HoconValue later, Setting setting, Repeat lines)
    {
        if (earlier.Element() is HoconObject merged && later.Element() is HoconObject added)
        {
            foreach (var (key, value) in added.Items)
            {
                merged.Items[key] = merged.Items.TryGetValue(key, out var known)
                    ? Override(known, value, new Setting(setting, key, setting.Definitions), lines)
                    : value;
            }

            return earlier;
        }

        if (repeatedKeys == RepeatedKeys.Refused && !HoconValues.AreEqual(earlier, later))
        {
            throw new DtrException(
                $"{file} {lines}: {setting} is given twice, with different values. "
                    + "Keep one, or where a key takes several, write them as one list, like [A, B]."
            );
        }

        return later;
    }

    private HoconValue Resolve(Written written, Setting setting)
    {
        if (++_nestedSteps > MostNestedSteps)
        {
            throw Fault(setting.Line, "too many substitutions lead from one to the next; write the value out");
        }

        var value = written switch
        {
            Written.Literal literal => HoconValues.OfText(literal.Text),
            Written.Space space => HoconValues.OfText(space.Text),
            Written.Items items => HoconValues.OfList(items.Values.Select(item => Resolve(item, setting))),
            Written.Fields fields => ResolveFields(fields, setting),
            Written.Joined joined => Join(joined, setting),
            Written.Addition addition => Add(addition, setting),
            Written.Substitution substitution => Substitute(substitution, setting),
            _ => throw new ArgumentOutOfRangeException(nameof(written)),
        };
        _nestedSteps--;
        return value;
    }

    private HoconValue Add(Written.Addition addition, Setting setting)
    {
        var item = Resolve(addition.Item, setting);
        var earlier = EarlierValueOf(setting);
        if (earlier.Element() is not HoconArray list)
        {
            throw Fault(setting.Line, $"{setting} is not a list, so nothing can be added; write it like [A, B]");
        }

        list.Add(item);
        return earlier;
    }

    private HoconValue Join(Written.Joined joined, Setting setting)
    {
        var parts = joined.Parts.Select(part => Resolve(part, setting)).ToList();
        if (parts.TrueForAll(part => part.Element() is HoconLiteral))
        {
            return HoconValues.OfText(string.Concat(parts.Select(part => part.Element().GetString())));
        }

        var values = parts.Where((_, index) => joined.Parts[index] is not Written.Space).ToList();
        if (values.TrueForAll(value => value.Element() is HoconArray))
        {
            return HoconValues.OfList(values.SelectMany(value => value.GetArray()));
        }

        if (values.TrueForAll(value => value.Element() is HoconObject))
        {
            var lines = new Repeat(joined.Line, joined.Line);
            return values.Aggregate((earlier, later) => Override(earlier, later, setting, lines));
        }

        throw Fault(joined.Line, $"{setting} mixes text, lists or objects; put double quotes around text with signs");
    }

    private HoconValue Substitute(Written.Substitution substitution, Setting setting)
    {
        var value = Find(substitution, setting)
            ?? throw Fault(
                substitution.Line,
                $"{setting} has a ${{…}} that names nothing set in this file, and environment variables "
                    + "are not read; write the value out"
            );
        return Copy(value, substitution.Line, level: 1);
    }

    // An object that is written out is entered without being resolved, so its keys may name each other.
    private HoconValue? Find(Written.Substitution substitution, Setting asker)
    {
        var fields = root;
        Setting? setting = null;
        foreach (var (index, key) in substitution.Path.Index())
        {
            if (!fields.ByKey.TryGetValue(key, out var definitions))
            {
                return null;
            }

            setting = SettingOf(setting, key, definitions);
            var isLast = index == substitution.Path.Count - 1;
            if (!isLast && definitions is [{ Value: Written.Fields inner }])
            {
                fields = inner;
                continue;
            }

            if (setting == asker && setting.Value is null && !substitution.IsOptional)
            {
                return null;
            }

            var value = setting == asker ? EarlierValueOf(setting) : ValueOf(setting);
            return Descend(value, substitution.Path.Skip(index + 1));
        }

        return null;
    }

    /// <summary>What a key means by its own name. Before it has a value, that is an empty list.</summary>
    private static HoconValue EarlierValueOf(Setting setting)
    {
        setting.BuildsOnEarlierValue = true;
        return setting.Value ?? HoconValues.OfList([]);
    }

    private static HoconValue? Descend(HoconValue? value, IEnumerable<string> path) =>
        path.Aggregate(value, (outer, key) => (outer?.Element() as HoconObject)?.Items.GetValueOrDefault(key));

    // Each substitution may double the size, so what they add up to is counted.
    private HoconValue Copy(HoconValue value, int line, int level)
    {
        var element = value.Element();
        _substitutedCharacters += 1 + (element is HoconLiteral text ? text.Value.Length : 0);
        if (_substitutedCharacters > Hocon.MostCharacters || level > Hocon.MostLevels)
        {
            throw Fault(
                line,
                $"substitutions go past the limit of 1 MiB or {Hocon.MostLevels} levels; write the values out"
            );
        }

        switch (element)
        {
            case HoconArray list:
                return HoconValues.OfList(list.Select(item => Copy(item, line, level + 1)));
            case HoconObject fields:
                var copy = new HoconObject();
                foreach (var (key, field) in fields.Items)
                {
                    _substitutedCharacters += key.Length;
                    copy.Items.Add(key, Copy(field, line, level + 1));
                }

                return HoconValues.Of(copy);
            default:
                return HoconValues.Of(element);
        }
    }

    private DtrException Fault(int line, string what) => new($"{file} line {line}: {what}.");

    private readonly record struct Repeat(int FirstLine, int SecondLine)
    {
        public override string ToString() =>
            FirstLine == SecondLine ? $"line {FirstLine}" : $"lines {FirstLine} and {SecondLine}";
    }

    /// <summary>A key, and how far its value has been worked out.</summary>
    private sealed class Setting(Setting? parent, string key, List<Written.Definition> definitions)
    {
        public List<Written.Definition> Definitions => definitions;

        /// <summary>That of the latest definition to be taken up.</summary>
        public int Line { get; set; } = definitions[0].Line;

        /// <summary>While it is being resolved, the value of the definitions so far.</summary>
        public HoconValue? Value { get; set; }

        public bool IsBeingResolved { get; set; }

        public bool BuildsOnEarlierValue { get; set; }

        private string Path => parent is null ? key : $"{parent.Path}.{key}";

        public override string ToString() => Text.Quote(Path);
    }
}
