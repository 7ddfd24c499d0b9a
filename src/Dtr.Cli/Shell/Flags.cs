using Dtr.Protocol.Remoting;

namespace Dtr.Cli.Shell;

/// <summary>The flags and arguments that several commands share.</summary>
internal static class Flags
{
    public static readonly Option<bool> Json = new("--json")
    {
        Description = "Print JSON, one object a line. Messages go to standard error",
        Recursive = true,
    };

    public static readonly Option<string> Node = Text(
        "--node",
        "HOST:PORT,…",
        $"The nodes to try. Default: DTR_NODE, or {NodeAddress.Default}"
    );

    public static readonly Option<string> Timeout = Text(
        "--timeout",
        "DURATION",
        "How long to keep trying while no node answers, like 30s or 5m"
    );

    public static readonly Option<string> Certs = Text(
        "--certs",
        "DIR",
        "A folder that dtr certs made, for mutual TLS. Default: DTR_CERTS"
    );

    public static readonly Option<string> At = Text(
        "--at",
        "TIME",
        "The time to look at, like 2027-03-01T09:00:00+01:00 or 2027-03-01 (midnight UTC). Default: now"
    );

    public static readonly Option<string> KnownAt = Text(
        "--known-at",
        "TIME",
        "Use only the records that had been received by this time"
    );

    public static readonly Option<string> TimeZone = Text(
        "--time-zone",
        "ZONE",
        "The zone of times that have no offset, like Europe/Berlin or UTC"
    );

    public static readonly Option<string> Encoding = Text(
        "--encoding",
        "NAME",
        "The code page of a file that is not Unicode, like windows-1252"
    );

    public static readonly Option<string> DateOrder = Text(
        "--date-order",
        "mdy|dmy|ymd",
        "What comes first in a date like 03/01/25, if the file's dates do not show it"
    );

    public static readonly Option<string> Sheet = Text(
        "--sheet",
        "NAME",
        "The sheet of a workbook. Default: the first"
    );

    public static readonly Option<long?> AllowDeactivations = new("--allow-deactivations")
    {
        HelpName = "N",
        Description = "Pass the mass-change guard, if at most this many people lose access",
    };

    public static readonly Option<long?> AllowReactivations = new("--allow-reactivations")
    {
        HelpName = "N",
        Description = "Pass the mass-change guard, if at most this many people get access back",
    };

    public static readonly Option<bool> DryRun = Switch("--dry-run", "Show what would happen, and change nothing");

    public static readonly Argument<string> Subject = new("SUBJECT") { Description = "The person's id" };

    public static readonly Argument<string[]> Files = new("FILE")
    {
        Description = "Records as JSON Lines, a JSON array, CSV or xlsx. Use - for standard input",
        Arity = ArgumentArity.OneOrMore,
    };

    public static Option<string> Text(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static Option<bool> Switch(string name, string description) => new(name) { Description = description };
}
