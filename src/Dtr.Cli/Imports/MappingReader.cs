using System.Text.RegularExpressions;
using Dtr.Cli.Shell;
using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Tables;
using Dtr.Settings;
using NodaTime;
using F = Dtr.Cli.Imports.MappingFlags;

namespace Dtr.Cli.Imports;

/// <summary>Makes one mapping of the flags and the --map file.</summary>
internal sealed partial class MappingReader(Invocation invocation)
{
    private readonly Section _file = invocation[F.Map] is { } path ? Section.Root(Hocon.Load(path)) : Section.Root();
    private readonly HashSet<Option> _given = [];

    public Mapping Read()
    {
        var zone = One(F.TimeZone) is { } name ? Zones.Named(name) : null;
        var log = new LogMapping(
            One(F.Action) ?? "",
            Operations(),
            One(F.Effective),
            One(F.EffectiveSequence),
            One(F.Rescinded),
            Many(F.RescindedValue),
            IsOn(F.Complete)
        );
        var mapping = new Mapping
        {
            AsOf = AsOf(zone),
            Source = One(F.Source) ?? "default",
            Subject = One(F.Subject),
            Engagement = One(F.Engagement),
            Attributes = Pairs(F.Attribute, StringComparer.Ordinal),
            Zone = zone,
            ZoneColumn = One(F.TimeZoneColumn),
            EndDate = Choice<EndDate>(F.EndDate),
            DateOrder = Choice<DateOrder>(Flags.DateOrder),
            NoHeader = IsOn(F.NoHeader),
            Encoding = One(Flags.Encoding) is { } encoding ? InputFile.EncodingNamed(encoding) : null,
            Sheet = One(Flags.Sheet),
            Roster = new(
                One(F.Start),
                Many(F.End),
                One(F.Status),
                Many(F.InactiveValue),
                Choice<Missing>(F.Missing) ?? Missing.Keep
            ),
            Log = _given.Contains(F.Action) ? log : null,
        };

        _file.RejectUnknownKeys();
        return Fault(mapping) is { } fault ? throw new DtrException(fault) : mapping;
    }

    private string? Fault(Mapping mapping) =>
        !SourceName().IsMatch(mapping.Source) || mapping.Source == "dtr"
            ? $"--source: {Text.Quote(mapping.Source)} cannot be used. Give up to 40 letters, digits, dots, hyphens and underscores, other than \"dtr\"."
        : mapping.Log is null && F.OfLogs.FirstOrDefault(_given.Contains) is { } ofLog
            ? $"{ofLog.Name} is for action logs. Name the column of action codes with --action."
        : mapping.Log is not null && F.OfRosters.FirstOrDefault(_given.Contains) is { } ofRoster
            ? $"{ofRoster.Name} is for rosters, and --action makes this an action log. A log has --effective and --complete."
        : mapping.Log is { Operations.Count: 0 }
            ? "--action needs the meaning of its codes, like --operation HIR=HIRE --operation TER=TERMINATE."
        : _given.Contains(F.InactiveValue) && !_given.Contains(F.Status) ? "--inactive-value needs --status COL."
        : _given.Contains(F.RescindedValue) && !_given.Contains(F.Rescinded)
            ? "--rescinded-value needs --rescinded COL."
        : mapping.Attributes.Count > Limits.RecordAttributes
            ? $"--attribute: more than the limit of {Limits.RecordAttributes} are named."
        : null;

    // A time with no offset is in the export's own zone.
    private DateTimeOffset AsOf(DateTimeZone? zone) =>
        One(F.AsOf) is not { } text ? DateTimeOffset.UtcNow
        : zone is not null
        && Instants.TryParse(text.Trim(), out var local, out var offset)
        && offset is null
        && zone.TryResolve(local, out var time)
            ? time
        : Instants.ParseQuestion(F.AsOf.Name, text);

    private Dictionary<string, Operation?> Operations() =>
        Pairs(F.Operation, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(
                pair => pair.Key,
                pair =>
                    pair.Value.Equals("IGNORE", StringComparison.OrdinalIgnoreCase)
                        ? (Operation?)null
                        : Words.Parse<Operation>(pair.Value)
                            ?? throw new DtrException(
                                $"--operation: {Text.Quote(pair.Value)}, for {Text.Quote(pair.Key)}, is not one of {Words.Choices<Operation>()} or IGNORE."
                            ),
                StringComparer.OrdinalIgnoreCase
            );

    private Dictionary<string, string> Pairs(Option<string[]> flag, StringComparer comparer)
    {
        var (pairs, flagged) = (new Dictionary<string, string>(comparer), new HashSet<string>(comparer));
        foreach (var section in new[] { _file.Child(Key(flag)), _file.Child($"{Key(flag)}s") })
        {
            section.Keys.ToList().ForEach(key => pairs[key] = section.Required(key));
        }

        foreach (var pair in invocation.Get(flag) ?? [])
        {
            if (
                pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [not "" and var name, not "" and var value]
                || !flagged.Add(name)
            )
            {
                throw new DtrException(
                    $"{flag.Name}: {Text.Quote(pair)} must be {flag.HelpName}, and each name may be given once."
                );
            }

            pairs[name] = value;
        }

        return
            pairs.Keys.Select(name => RecordRules.CheckId("", name)).OfType<Problem>().FirstOrDefault() is { } problem
            ? throw new DtrException($"{flag.Name}: a name {problem.Cause}.")
            : Noted(flag, pairs, pairs.Count > 0);
    }

    private string? One(Option<string> flag) =>
        _file.Optional(Key(flag)) is var filed && (invocation[flag] ?? filed) is { } value
            ? Noted(flag, value, true)
            : null;

    private IReadOnlyList<string> Many(Option<string[]> flag) =>
        _file.List(Key(flag)) is var filed && invocation.Get(flag) is [_, ..] given
            ? Noted(flag, given, true)
            : Noted(flag, filed, filed.Count > 0);

    private bool IsOn(Option<bool> flag) => (_file.Flag(Key(flag)) || invocation[flag]) && Noted(flag, true, true);

    private T? Choice<T>(Option<string> flag)
        where T : struct, Enum =>
        _file.Choice<T>(Key(flag)) is var filed && (invocation.Choice<T>(flag) ?? filed) is { } value
            ? Noted(flag, value, true)
            : null;

    private T Noted<T>(Option flag, T value, bool isGiven)
    {
        if (isGiven)
        {
            _given.Add(flag);
        }

        return value;
    }

    private static string Key(Option flag) => flag.Name[2..];

    [GeneratedRegex(@"^[\p{L}\p{Nd}._-]{1,40}\z")]
    private static partial Regex SourceName();
}
