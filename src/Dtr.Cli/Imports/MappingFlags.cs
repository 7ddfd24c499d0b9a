using Dtr.Cli.Shell;

namespace Dtr.Cli.Imports;

/// <summary>The flags of a mapping. Each is also a key of a --map file, without its dashes.</summary>
internal static class MappingFlags
{
    public static readonly Argument<string> File = new("FILE")
    {
        Description = "An HR export as CSV or xlsx. Use - for standard input",
    };
    public static readonly Option<string> Map = Flags.Text(
        "--map",
        "FILE",
        "These settings in HOCON. Flags override it"
    );
    public static readonly Option<string> Source = Flags.Text(
        "--source",
        "NAME",
        "The system that made the export. One source never touches another's facts. Default: default"
    );
    public static readonly Option<string> AsOf = Flags.Text(
        "--as-of",
        "TIME",
        "When the export was made. Default: now"
    );
    public static readonly Option<string> Subject = Flags.Text(
        "--subject",
        "COL",
        "The person's id. Default: a common header"
    );
    public static readonly Option<string> Engagement = Flags.Text(
        "--engagement",
        "COL",
        "What tells one person's contracts or jobs apart"
    );
    public static readonly Option<string[]> Attribute = Many(
        "--attribute",
        "NAME=COL",
        "Store this column. No other is stored"
    );
    public static readonly Option<string> TimeZone = Flags.Text(
        "--time-zone",
        "ZONE",
        "The zone of the dates, like Europe/Berlin or UTC"
    );
    public static readonly Option<string> TimeZoneColumn = Flags.Text("--time-zone-column", "COL", "Each row's zone");
    public static readonly Option<string> EndDate = Flags.Text(
        "--end-date",
        "last-day|first-day-off",
        "Whether access ends at the midnight after an end date, or as that day begins"
    );
    public static readonly Option<bool> NoHeader = Flags.Switch(
        "--no-header",
        "The first row is data. Columns are numbers from 1"
    );

    public static readonly Option<string> Start = Flags.Text(
        "--start",
        "COL",
        "Roster: the start date. Default: a common header"
    );
    public static readonly Option<string[]> End = Many(
        "--end",
        "COL",
        "Roster: the end date; of several, the earliest wins. Default: a common header"
    );
    public static readonly Option<string> Status = Flags.Text(
        "--status",
        "COL",
        "Roster: the status. An inactive row with no end date ends as of the export"
    );
    public static readonly Option<string[]> InactiveValue = Many(
        "--inactive-value",
        "TEXT",
        "Roster: a status that means no access"
    );
    public static readonly Option<string> Missing = Flags.Text(
        "--missing",
        "keep|end",
        "Roster: what becomes of a person who is no longer listed. Default: keep"
    );

    public static readonly Option<string> Action = Flags.Text(
        "--action",
        "COL",
        "The action code. It makes the export an action log, and not a roster"
    );
    public static readonly Option<string[]> Operation = Many(
        "--operation",
        "CODE=OPERATION",
        "Log: what a code means, like TER=TERMINATE or PAY=IGNORE"
    );
    public static readonly Option<string> Effective = Flags.Text(
        "--effective",
        "COL",
        "Log: the effective date. Default: a common header"
    );
    public static readonly Option<string> EffectiveSequence = Flags.Text(
        "--effective-sequence",
        "COL",
        "Log: the order of one day's actions. Default: a common header"
    );
    public static readonly Option<string> Rescinded = Flags.Text(
        "--rescinded",
        "COL",
        "Log: the flag that marks a rescinded row"
    );
    public static readonly Option<string[]> RescindedValue = Many(
        "--rescinded-value",
        "TEXT",
        "Log: a value of that flag that means rescinded. Default: Y, yes, true, 1, X"
    );
    public static readonly Option<bool> Complete = Flags.Switch(
        "--complete",
        "Log: the export has every action ever, so one that is gone was rescinded"
    );

    public static readonly Option[] OfRosters = [Start, End, Status, InactiveValue, Missing];
    public static readonly Option[] OfLogs =
    [
        Operation,
        Effective,
        EffectiveSequence,
        Rescinded,
        RescindedValue,
        Complete,
    ];

    public static Command WithMapping(this Command command)
    {
        command.Add(File);
        Option[] all =
        [
            Map,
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
            .. OfRosters,
            Action,
            .. OfLogs,
        ];
        Array.ForEach(all, command.Add);
        return command;
    }

    private static Option<string[]> Many(string name, string value, string description) =>
        new(name) { HelpName = value, Description = $"{description}. May be repeated" };
}
