using Dtr.Intake.Mappings;

namespace Dtr.Intake.Proposals;

/// <summary>One flag that an answer stands for.</summary>
internal sealed record Setting(MappingKey Key, string Value)
{
    /// <summary>The switch that says that no column with an unknown header holds end dates. No mapping has it.</summary>
    public static readonly Setting NoEnd = new(new MappingKey("no-end"), Value: "");

    private static readonly MappingKey[] Repeatable =
    [
        MappingKey.End,
        MappingKey.ActiveValue,
        MappingKey.InactiveValue,
        MappingKey.Operation,
    ];

    public void AddTo(MappingOverrides flags)
    {
        if (this == NoEnd)
        {
            flags.Switches.Add(Key.Flag);
        }
        else if (Repeatable.Contains(Key))
        {
            flags.Lists[Key.Flag] = [.. flags.Lists.GetValueOrDefault(Key.Flag, []), Value];
        }
        else
        {
            flags.Values[Key.Flag] = Value;
        }
    }
}
