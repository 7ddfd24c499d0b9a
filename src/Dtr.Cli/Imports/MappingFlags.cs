using System.Globalization;
using Dtr.Cli.Shell;
using Dtr.Intake.Mappings;

namespace Dtr.Cli.Imports;

/// <summary>The flags of a mapping. Each but --map has a <see cref="MappingKey"/> of the same name.</summary>
internal static class MappingFlags
{
    public static readonly Argument<string> File = new("FILE")
    {
        Description = "An HR export as CSV, xlsx or JSON. Use - for standard input",
    };

    public static readonly Option<string> Map = Flags.Text(
        "--map",
        "FILE",
        "These settings in HOCON. Flags override it"
    );

    private static readonly Option<string> Source = Flags.Text(
        "--source",
        "NAME",
        "The system that made the export. One source never touches another's facts. Default: default"
    );

    private static readonly Option<string> AsOf = Flags.Text(
        "--as-of",
        "TIME",
        "When the export was made. Default: now"
    );

    private static readonly Option<string> Subject = Flags.Text(
        "--subject",
        "COL",
        "The person's id. Default: a common header"
    );

    private static readonly Option<string> Engagement = Flags.Text(
        "--engagement",
        "COL",
        "What tells one person's contracts or jobs apart"
    );

    private static readonly Option<string[]> Attribute = Many(
        "--attribute",
        "NAME=COL",
        "Store this column. No other is stored"
    );

    private static readonly Option<string> TimeZone = Flags.Text(
        "--time-zone",
        "ZONE",
        "The zone of the dates, like Europe/Berlin or UTC"
    );

    private static readonly Option<string> TimeZoneColumn = Flags.Text("--time-zone-column", "COL", "Each row's zone");

    private static readonly Option<string> EndDate = Flags.Text(
        "--end-date",
        "last-day|first-day-off",
        "Whether access ends at the midnight after an end date, or as that day begins"
    );

    private static readonly Option<bool> NoHeader = Flags.Switch(
        "--no-header",
        "The first row is data. Columns are numbers from 1"
    );

    private static readonly Option<string> Rows = Flags.Text(
        "--rows",
        "PATH",
        "The export is JSON, and this is its array of rows, like d.results or a dot. A column is a dotted path"
    );

    private static readonly Option<string> Start = Flags.Text(
        "--start",
        "COL",
        "Roster: the start date. Default: a common header"
    );

    private static readonly Option<string[]> End = Many(
        "--end",
        "COL",
        "Roster: the end date; of several, the earliest wins. Default: a common header"
    );

    private static readonly Option<string> Status = Flags.Text(
        "--status",
        "COL",
        "Roster: the status. An inactive row with no end date ends as of the export"
    );

    private static readonly Option<string[]> InactiveValue = Many(
        "--inactive-value",
        "TEXT",
        "Roster: a status that means no access"
    );

    private static readonly Option<string[]> ActiveValue = Many(
        "--active-value",
        "TEXT",
        "Roster: a status that means access. With it, a row whose status is in neither list is rejected"
    );

    private static readonly Option<string> Missing = Flags.Text(
        "--missing",
        "keep|end",
        "Roster: what becomes of a person who is no longer listed. Default: keep"
    );

    private static readonly Option<string> Action = Flags.Text(
        "--action",
        "COL",
        "The action code. It makes the export an action log, and not a roster"
    );

    private static readonly Option<string[]> Operation = Many(
        "--operation",
        "CODE=OPERATION",
        "Log: what a code means, like TER=TERMINATE or PAY=IGNORE"
    );

    private static readonly Option<string> Effective = Flags.Text(
        "--effective",
        "COL",
        "Log: the effective date. Default: a common header"
    );

    private static readonly Option<string> EffectiveSequence = Flags.Text(
        "--effective-sequence",
        "COL",
        "Log: the order of one day's actions. Default: a common header"
    );

    private static readonly Option<string> Rescinded = Flags.Text(
        "--rescinded",
        "COL",
        "Log: the flag that marks a rescinded row"
    );

    private static readonly Option<string[]> RescindedValue = Many(
        "--rescinded-value",
        "TEXT",
        "Log: a value of that flag that means rescinded. Default: Y, yes, true, 1, X"
    );

    private static readonly Option<bool> Complete = Flags.Switch(
        "--complete",
        "Log: the export has every action ever, so one that is gone was rescinded"
    );

    public static readonly Option<bool> Strict = Flags.Switch(
        "--strict",
        "The guard also counts new people, rehires, cancelled joiners and emptied attributes"
    );

    private static readonly Option<long?> AllowActivations = new("--allow-activations")
    {
        HelpName = "N",
        Description = "Pass the strict guard, if at most this many people are new to the source",
    };

    private static readonly Option<long?> AllowClearings = new("--allow-clearings")
    {
        HelpName = "N",
        Description = "Pass the strict guard, if at most this many people lose an attribute",
    };

    private static readonly Option[] Guard =
    [
        Strict,
        Flags.AllowDeactivations,
        Flags.AllowReactivations,
        AllowActivations,
        AllowClearings,
    ];

    // In the order of the help.
    private static readonly Option[] Settings =
    [
        Source,
        AsOf,
        Subject,
        Engagement,
        Attribute,
        TimeZone,
        TimeZoneColumn,
        EndDate,
        Flags.DateOrder,
        NoHeader,
        Flags.Encoding,
        Flags.Sheet,
        Rows,
        Start,
        End,
        Status,
        InactiveValue,
        ActiveValue,
        Missing,
        Action,
        Operation,
        Effective,
        EffectiveSequence,
        Rescinded,
        RescindedValue,
        Complete,
    ];

    public static void AddTo(Command command)
    {
        command.Add(File);
        AddSettingsTo(command);
    }

    public static void AddSettingsTo(Command command)
    {
        command.Add(Map);
        foreach (var flag in Settings)
        {
            command.Add(flag);
        }
    }

    public static void AddGuardTo(Command command)
    {
        foreach (var flag in Guard)
        {
            command.Add(flag);
        }
    }

    public static Mapping Read(Invocation invocation) =>
        MappingReader.Read(invocation[Map], OverridesOf(invocation), TimeProvider.System);

    public static MappingOverrides OverridesOf(Invocation invocation)
    {
        var overrides = new MappingOverrides();
        foreach (var flag in Settings.Concat(Guard))
        {
            switch (flag)
            {
                case Option<string> single when invocation[single] is { } value:
                    overrides.Values.Add(flag.Name, value);
                    break;
                case Option<string[]> repeated when invocation.Get(repeated) is { Length: > 0 } values:
                    overrides.Lists.Add(flag.Name, values);
                    break;
                case Option<long?> number when invocation.Get(number) is { } value:
                    overrides.Values.Add(flag.Name, value.ToString(CultureInfo.InvariantCulture));
                    break;
                case Option<bool> toggle when invocation[toggle]:
                    overrides.Switches.Add(flag.Name);
                    break;
            }
        }

        return overrides;
    }

    private static Option<string[]> Many(string name, string value, string description) =>
        new(name) { HelpName = value, Description = $"{description}. May be repeated" };
}
