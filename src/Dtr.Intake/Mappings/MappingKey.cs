namespace Dtr.Intake.Mappings;

/// <summary>A setting of a mapping. It is a key of a mapping file, and with two dashes in front a flag.</summary>
internal sealed record MappingKey(string Name)
{
    public static readonly MappingKey Source = new("source");
    public static readonly MappingKey AsOf = new("as-of");
    public static readonly MappingKey Subject = new("subject");
    public static readonly MappingKey Engagement = new("engagement");
    public static readonly MappingKey Attribute = new("attribute");
    public static readonly MappingKey TimeZone = new("time-zone");
    public static readonly MappingKey TimeZoneColumn = new("time-zone-column");
    public static readonly MappingKey EndDate = new("end-date");
    public static readonly MappingKey DateOrder = new("date-order");
    public static readonly MappingKey NoHeader = new("no-header");
    public static readonly MappingKey Encoding = new("encoding");
    public static readonly MappingKey Sheet = new("sheet");
    public static readonly MappingKey Rows = new("rows");

    public static readonly MappingKey Start = new("start");
    public static readonly MappingKey End = new("end");
    public static readonly MappingKey Status = new("status");
    public static readonly MappingKey InactiveValue = new("inactive-value");
    public static readonly MappingKey ActiveValue = new("active-value");
    public static readonly MappingKey Missing = new("missing");

    public static readonly MappingKey Action = new("action");
    public static readonly MappingKey Operation = new("operation");
    public static readonly MappingKey Effective = new("effective");
    public static readonly MappingKey EffectiveSequence = new("effective-sequence");
    public static readonly MappingKey Rescinded = new("rescinded");
    public static readonly MappingKey RescindedValue = new("rescinded-value");
    public static readonly MappingKey Complete = new("complete");

    public static readonly MappingKey Strict = new("strict");
    public static readonly MappingKey AllowDeactivations = new("allow-deactivations");
    public static readonly MappingKey AllowReactivations = new("allow-reactivations");
    public static readonly MappingKey AllowActivations = new("allow-activations");
    public static readonly MappingKey AllowClearings = new("allow-clearings");

    public static readonly MappingKey[] OfRosters = [Start, End, Status, InactiveValue, ActiveValue, Missing];

    /// <summary>All but <see cref="Action"/>, which is what makes an export a log.</summary>
    public static readonly MappingKey[] OfLogs =
    [
        Operation,
        Effective,
        EffectiveSequence,
        Rescinded,
        RescindedValue,
        Complete,
    ];

    public string Flag => $"--{Name}";
}
