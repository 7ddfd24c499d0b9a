namespace Dtr.Intake.Mappings;

/// <summary>The flags that were given, by their names with the dashes. They override a mapping file.</summary>
internal sealed class MappingOverrides
{
    public Dictionary<string, string> Values { get; } = [];

    /// <summary>Flags that may be repeated, each with at least one value.</summary>
    public Dictionary<string, string[]> Lists { get; } = [];

    /// <summary>Switches that are on.</summary>
    public HashSet<string> Switches { get; } = [];
}
