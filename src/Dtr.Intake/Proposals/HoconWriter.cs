using System.Text;
using Dtr.Core.Formats;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Proposals;

/// <summary>Writes HOCON for people to edit. No text of a user's can leave its quotes or its comment.</summary>
internal sealed class HoconWriter
{
    private readonly StringBuilder _text = new();

    /// <summary>Letters outside ASCII stay as they are, so that a header can still be recognised.</summary>
    public static string Quote(string text)
    {
        var escaped = text.Replace(@"\", @"\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"\"{Text.Printable(escaped)}\"";
    }

    /// <summary>A key or a value, in quotes unless it is plainly one word.</summary>
    public static string Word(string text)
    {
        var isPlain = text is [var first, ..] && char.IsAsciiLetter(first) && text is not ("include" or "null");
        return isPlain && text.All(unit => char.IsAsciiLetterOrDigit(unit) || unit is '-' or '_') ? text : Quote(text);
    }

    public static string List(IEnumerable<string> values) => $"[{string.Join(", ", values.Select(Quote))}]";

    /// <summary>Begins a paragraph.</summary>
    public void Explain(params ReadOnlySpan<string> lines)
    {
        if (_text.Length > 0)
        {
            Line("");
        }

        foreach (var line in lines)
        {
            Line($"# {line}");
        }
    }

    /// <summary>Writes nothing for null.</summary>
    public void SetQuoted(MappingKey key, string? text)
    {
        if (text is not null)
        {
            Set(key, Quote(text));
        }
    }

    public void Set(MappingKey key, string hocon) => Line($"{key.Name} = {hocon}");

    /// <summary>A setting that the reader may turn on.</summary>
    public void Suggest(MappingKey key, string hocon) => Line($"# {key.Name} = {hocon}");

    public void Line(string line) => _text.Append(Text.Printable(line)).Append('\n');

    public override string ToString() => _text.ToString();
}
