namespace Dtr.Intake.Records;

/// <summary>The fields of a record. Those up to <see cref="ModifiedAt"/> are required.</summary>
internal enum Field
{
    Subject,
    FactId,
    EventId,
    Operation,
    EffectiveAt,
    ModifiedAt,
    Sequence,
    Revision,
    State,
    Engagement,
    EffectiveSequence,
    Attributes,
}

internal static class Fields
{
    /// <summary>As JSON spells them, in the order of <see cref="Field"/>.</summary>
    public static readonly string[] Names = Array.ConvertAll(Enum.GetNames<Field>(), InCamelCase);

    public static readonly Field[] Required = Array.FindAll(Enum.GetValues<Field>(), field =>
        field <= Field.ModifiedAt
    );

    public static string Name(this Field field) => Names[(int)field];

    private static string InCamelCase(string name) => char.ToLowerInvariant(name[0]) + name[1..];
}
