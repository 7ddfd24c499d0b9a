using Dtr.Core.Formats;

namespace Dtr.Settings;

/// <summary>
/// Reads the keys and values of a HOCON file. Its messages repeat no value, since one may be a secret.
/// </summary>
internal sealed class HoconParser(HoconScanner scanner)
{
    private const string NoValue = "this setting has no value; give it one, or remove the line";

    private int _level;
    private string? _lastKey;

    public Written.Fields ReadFile()
    {
        scanner.SkipBlanks();
        var fields = scanner.At("{") ? ReadObject() : ReadFields();
        scanner.SkipBlanks();
        return scanner.AtEnd ? fields : throw Unexpected();
    }

    private Written.Fields ReadObject()
    {
        var line = Open("{");
        var fields = ReadFields();
        Close("}", "{", line);
        return fields;
    }

    private Written.Items ReadList()
    {
        var line = Open("[");
        var values = new List<Written>();
        scanner.SkipBlanks();
        while (!AtCloser())
        {
            values.Add(ReadValue() ?? throw Unexpected());
            RequireEndOfValue();
            SkipSeparator();
        }

        Close("]", "[", line);
        return new Written.Items(values);
    }

    private Written.Fields ReadFields()
    {
        var fields = new Written.Fields();
        scanner.SkipBlanks();
        while (!AtCloser())
        {
            ReadField(fields);
            SkipSeparator();
        }

        return fields;
    }

    private void ReadField(Written.Fields fields)
    {
        var line = scanner.Line;
        var path = ReadPath();
        RefuseInclude(path[0]);

        Descend(path.Count - 1);
        var value = ReadAssigned(string.Join('.', path), line);
        _level -= path.Count - 1;

        // a.b = 1 is short for a { b = 1 }.
        for (var part = path.Count - 1; part > 0; part--)
        {
            var outer = new Written.Fields();
            outer.Add(path[part], new Written.Definition(value, line));
            value = outer;
        }

        fields.Add(path[0], new Written.Definition(value, line));
    }

    private void RefuseInclude(string key)
    {
        var isInclude = key == "include" || key.StartsWith("include ", StringComparison.Ordinal);
        if (isInclude && scanner.At("\""))
        {
            throw scanner.Fault("include is not supported; put the settings into this file");
        }
    }

    private List<string> ReadPath()
    {
        var path = new List<string>();
        do
        {
            scanner.TakeSpaces();
            path.Add(ReadKeyPart());
            scanner.TakeSpaces();
        } while (scanner.TryTake("."));

        return path;
    }

    private string ReadKeyPart()
    {
        if (scanner.At("\""))
        {
            return scanner.TakeQuoted();
        }

        var part = scanner.TakeKeyPart();
        return part is "" ? throw Unexpected() : part;
    }

    private Written ReadAssigned(string key, int line)
    {
        scanner.SkipBlanks();
        if (scanner.At("{"))
        {
            _lastKey = key;
            return ReadObject();
        }

        var isAddition = scanner.TryTake("+=");
        var hasEquals = isAddition || scanner.TryTake("=");
        if (!hasEquals && !TryTakeColon())
        {
            throw scanner.Fault(
                line,
                "a setting is written as key = value, with double quotes around a key with signs"
            );
        }

        _lastKey = key;
        var signLine = scanner.Line;
        scanner.SkipBlanks();

        // What stands on a later line is more likely the next setting than this one's value.
        var isLeftOpen = hasEquals && scanner.Line > signLine && !scanner.At("{") && !scanner.At("[");
        if (isLeftOpen || AtCloser() || scanner.At(","))
        {
            throw scanner.Fault(line, NoValue);
        }

        var value = ReadValue() ?? throw Unexpected();
        RequireEndOfValue();
        return isAddition ? new Written.Addition(value) : value;
    }

    private bool TryTakeColon() => scanner.At("://") ? throw Unexpected() : scanner.TryTake(":");

    /// <summary>Null if no value begins here.</summary>
    private Written? ReadValue()
    {
        var line = scanner.Line;
        var parts = new List<Written>();
        var spaces = "";
        while (ReadPart() is { } part)
        {
            if (spaces is not "")
            {
                parts.Add(new Written.Space(spaces));
            }

            parts.Add(part);
            spaces = scanner.TakeSpaces();
        }

        return parts.Count > 1 ? new Written.Joined(parts, line) : parts.FirstOrDefault();
    }

    private Written? ReadPart()
    {
        if (scanner.At("{"))
        {
            return ReadObject();
        }

        if (scanner.At("["))
        {
            return ReadList();
        }

        if (scanner.At("\""))
        {
            return new Written.Literal(scanner.TakeQuoted());
        }

        if (scanner.TryTake("${"))
        {
            return ReadSubstitution();
        }

        var word = scanner.TakeWord();
        return word is "" ? null : new Written.Literal(word);
    }

    private Written.Substitution ReadSubstitution()
    {
        var isOptional = scanner.TryTake("?");
        var substitution = new Written.Substitution(ReadPath(), isOptional, scanner.Line);
        return scanner.TryTake("}") ? substitution : throw Unexpected();
    }

    private bool AtCloser() => scanner.AtEnd || scanner.At("}") || scanner.At("]");

    private void RequireEndOfValue()
    {
        if (!scanner.AtLineEnd && !scanner.At(",") && !AtCloser())
        {
            throw Unexpected();
        }
    }

    private void SkipSeparator()
    {
        scanner.SkipBlanks();
        scanner.TryTake(",");
        scanner.SkipBlanks();
    }

    /// <summary>Returns the sign's line.</summary>
    private int Open(string opener)
    {
        scanner.TryTake(opener);
        Descend(1);
        return scanner.Line;
    }

    private void Close(string closer, string opener, int openerLine)
    {
        if (scanner.AtEnd)
        {
            throw scanner.Fault(openerLine, $"this {opener} is never closed");
        }

        if (!scanner.TryTake(closer))
        {
            throw Unexpected();
        }

        _level--;
    }

    private void Descend(int levels)
    {
        _level += levels;
        if (_level > Hocon.MostLevels)
        {
            throw scanner.Fault($"this is nested deeper than the limit of {Hocon.MostLevels} levels");
        }
    }

    private DtrException Unexpected()
    {
        if (scanner.At("://"))
        {
            return scanner.Fault("put the URL in double quotes");
        }

        if (scanner.At("}") || scanner.At("]"))
        {
            return scanner.Fault($"this {(scanner.At("}") ? '}' : ']')} closes nothing");
        }

        var near = _lastKey is null ? "" : $" near {Text.Quote(_lastKey)}";
        return new DtrException(
            $"{scanner.File} line {scanner.Line} is not valid HOCON{near}. "
                + "Put double quotes around a value that has signs such as # : @ or *, and one comma between values."
        );
    }
}
