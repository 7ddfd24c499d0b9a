using Dtr.Core.Formats;
using Dtr.Core.Imports;

namespace Dtr.Intake.Imports;

internal static class AttributeDifference
{
    /// <summary>What must be set, or removed with a null, to get from one to the other.</summary>
    public static List<KeyValuePair<string, string?>> Between(AttributeSet before, AttributeSet after)
    {
        var names = before.Select(pair => pair.Key).Union(after.Select(pair => pair.Key));
        var changed = names.Where(name => before[name] != after[name]);
        return [.. changed.Select(name => KeyValuePair.Create(name, after[name]))];
    }

    public static string Describe(this AttributeExample example) => $"{Quote(example.From)} to {Quote(example.To)}";

    private static string Quote(string? value) => value is null ? "nothing" : Text.Quote(value);
}
