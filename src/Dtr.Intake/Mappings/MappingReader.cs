using System.Text;
using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Records;
using Dtr.Intake.Files;
using Dtr.Settings;
using NodaTime;

namespace Dtr.Intake.Mappings;

/// <summary>Makes one checked mapping of a mapping file and the flags.</summary>
internal sealed partial class MappingReader
{
    public const string SourceNameRule =
        "Give up to 40 letters, digits, dots, hyphens and underscores, other than \"dtr\"";

    private readonly MappingValues _values;
    private readonly TimeProvider _clock;

    private MappingReader(MappingValues values, TimeProvider clock)
    {
        _values = values;
        _clock = clock;
    }

    /// <param name="path">The mapping file, if there is one.</param>
    /// <param name="clock">Gives the as-of time, where neither the file nor a flag does.</param>
    /// <exception cref="DtrException">The mapping is wrong.</exception>
    public static Mapping Read(string? path, MappingOverrides flags, TimeProvider clock) =>
        Read(path is null ? Section.Root() : Load(path), flags, clock);

    /// <summary>The mapping of a source that the node runs, which has its name and its times from elsewhere.</summary>
    /// <exception cref="DtrException">The mapping is wrong.</exception>
    public static Mapping ReadForSource(string path, string source)
    {
        var file = Load(path);
        if (file.Optional(MappingKey.Source.Name) is { } named && named != source)
        {
            throw new DtrException(
                $"It names the source {Text.Quote(named)}, but is used for {Text.Quote(source)}. "
                    + "Remove that line, or give both the same name."
            );
        }

        if (file.Optional(MappingKey.AsOf.Name) is not null)
        {
            throw new DtrException("It sets as-of, but each file is imported as of its own time. Remove that line.");
        }

        var mapping = Read(file, new MappingOverrides(), TimeProvider.System);
        return mapping with { Source = source, NamesSource = true, AsOf = default };
    }

    /// <summary>Reads a mapping that is not in a file yet.</summary>
    /// <param name="name">What it is called in messages.</param>
    public static Mapping Parse(string name, string text, TimeProvider clock) =>
        Read(Section.Root(Hocon.Parse(name, text, RepeatedKeys.Refused)), new MappingOverrides(), clock);

    /// <summary>A mapping that may still lack parts. A log whose action column is not named has an empty one.</summary>
    public static Mapping ReadDraft(string? path, MappingOverrides flags, TimeProvider clock)
    {
        var values = new MappingValues(path is null ? Section.Root() : Load(path), flags);
        var reader = new MappingReader(values, clock);
        var mapping = reader.ReadMapping();
        values.RejectUnknownKeys();
        RequireUsableName(mapping.Source);
        if (Array.Exists(MappingKey.OfLogs, values.WasGiven))
        {
            mapping = mapping with { Log = reader.ReadLog() };
        }

        reader.RequireOneKind(mapping);
        return mapping;
    }

    public static bool IsSourceName(string source) => SourceName().IsMatch(source) && source != "dtr";

    private static Section Load(string path) => Section.Root(Hocon.Load(path, RepeatedKeys.Refused));

    private static Mapping Read(Section file, MappingOverrides flags, TimeProvider clock)
    {
        var values = new MappingValues(file, flags);
        var reader = new MappingReader(values, clock);
        var mapping = reader.ReadMapping();
        values.RejectUnknownKeys();
        RequireUsableName(mapping.Source);
        reader.RequireOneKind(mapping);
        reader.RequireComplete(mapping);
        return mapping;
    }

    private Mapping ReadMapping()
    {
        var zone = ReadZone();
        var log = ReadLog();
        var source = _values.ReadText(MappingKey.Source);
        return new Mapping
        {
            AsOf = ReadAsOf(zone),
            Source = source ?? Mapping.DefaultSource,
            NamesSource = source is not null,
            Subject = _values.ReadText(MappingKey.Subject),
            Engagement = _values.ReadText(MappingKey.Engagement),
            Attributes = _values.ReadPairs(MappingKey.Attribute, "NAME=COL", StringComparer.Ordinal),
            Zone = zone,
            ZoneColumn = _values.ReadText(MappingKey.TimeZoneColumn),
            EndDate = _values.ReadChoice<EndDate>(MappingKey.EndDate),
            DateOrder = _values.ReadChoice<DateOrder>(MappingKey.DateOrder),
            NoHeader = _values.ReadSwitch(MappingKey.NoHeader),
            Encoding = ReadEncoding(),
            Sheet = _values.ReadText(MappingKey.Sheet),
            RowsPath = _values.ReadText(MappingKey.Rows),
            Roster = ReadRoster(),
            Log = log.Action is "" ? null : log,
            Guard = ReadGuard(),
        };
    }

    private DateTimeZone? ReadZone()
    {
        var name = _values.ReadText(MappingKey.TimeZone);
        return name is null ? null : Zones.Named(name);
    }

    private Encoding? ReadEncoding()
    {
        var name = _values.ReadText(MappingKey.Encoding);
        return name is null ? null : InputFile.EncodingNamed(name);
    }

    private DateTimeOffset ReadAsOf(DateTimeZone? zone)
    {
        var text = _values.ReadText(MappingKey.AsOf);
        if (text is null)
        {
            return _clock.GetUtcNow();
        }

        // A time with no offset is in the export's own zone.
        var isLocal = Instants.TryParse(text.Trim(), out var local, out var offset) && offset is null;
        if (isLocal && zone is not null && zone.TryResolve(local, out var time))
        {
            return time;
        }

        return Instants.ParseQuestion(MappingKey.AsOf.Flag, text);
    }

    private RosterMapping ReadRoster() =>
        new(
            Start: _values.ReadText(MappingKey.Start),
            Ends: _values.ReadList(MappingKey.End),
            Status: _values.ReadText(MappingKey.Status),
            InactiveValues: _values.ReadList(MappingKey.InactiveValue),
            Missing: _values.ReadChoice<Missing>(MappingKey.Missing) ?? Missing.Keep
        )
        {
            ActiveValues = _values.ReadList(MappingKey.ActiveValue),
        };

    private GuardMapping ReadGuard() =>
        new()
        {
            IsStrict = _values.ReadOptionalSwitch(MappingKey.Strict),
            Deactivations = _values.ReadNumber(MappingKey.AllowDeactivations),
            Reactivations = _values.ReadNumber(MappingKey.AllowReactivations),
            Activations = _values.ReadNumber(MappingKey.AllowActivations),
            Clearings = _values.ReadNumber(MappingKey.AllowClearings),
        };

    // A log's keys are read for a roster too, so that one is refused as misplaced and not as unknown.
    private LogMapping ReadLog() =>
        new(
            Action: _values.ReadText(MappingKey.Action) ?? "",
            Operations: ReadOperations(),
            Effective: _values.ReadText(MappingKey.Effective),
            Sequence: _values.ReadText(MappingKey.EffectiveSequence),
            Rescinded: _values.ReadText(MappingKey.Rescinded),
            RescindedValues: _values.ReadList(MappingKey.RescindedValue),
            IsComplete: _values.ReadSwitch(MappingKey.Complete)
        );

    private Dictionary<string, Operation?> ReadOperations()
    {
        var anyCase = StringComparer.OrdinalIgnoreCase;
        var meanings = _values.ReadPairs(MappingKey.Operation, "CODE=OPERATION", anyCase);
        return meanings.ToDictionary(pair => pair.Key, pair => ParseOperation(pair.Key, pair.Value), anyCase);
    }

    private static Operation? ParseOperation(string code, string meaning)
    {
        if (meaning.Equals("IGNORE", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        return Words.Parse<Operation>(meaning)
            ?? throw new DtrException(
                $"--operation: {Text.Quote(meaning)}, for {Text.Quote(code)}, "
                    + $"is not one of {Words.Choices<Operation>()} or IGNORE."
            );
    }

    private static void RequireUsableName(string source)
    {
        if (!IsSourceName(source))
        {
            throw new DtrException($"--source: {Text.Quote(source)} cannot be used. {SourceNameRule}.");
        }
    }

    private void RequireOneKind(Mapping mapping)
    {
        if (mapping.Log is null && Array.Find(MappingKey.OfLogs, _values.WasGiven) is { } ofLog)
        {
            throw new DtrException($"{ofLog.Flag} is for action logs. Name the column of action codes with --action.");
        }

        if (mapping.Log is not null && Array.Find(MappingKey.OfRosters, _values.WasGiven) is { } ofRoster)
        {
            throw new DtrException(
                $"{ofRoster.Flag} is for rosters, and --action makes this an action log. "
                    + "A log has --effective and --complete."
            );
        }
    }

    private void RequireComplete(Mapping mapping)
    {
        if (mapping.Log is { Operations.Count: 0 })
        {
            throw new DtrException(
                "--action needs the meaning of its codes, like --operation HIR=HIRE --operation TER=TERMINATE."
            );
        }

        RequireColumn(MappingKey.Status, forValues: MappingKey.InactiveValue);
        RequireColumn(MappingKey.Status, forValues: MappingKey.ActiveValue);
        var roster = mapping.Roster;
        if (
            roster.ActiveValues.Intersect(roster.InactiveValues, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is
            { } both
        )
        {
            throw new DtrException($"{Text.Quote(both)} is both an --active-value and an --inactive-value. Keep one.");
        }

        RequireColumn(MappingKey.Rescinded, forValues: MappingKey.RescindedValue);
        if (mapping.Attributes.Count > Limits.RecordAttributes)
        {
            throw new DtrException($"--attribute: more than the limit of {Limits.RecordAttributes} are named.");
        }
    }

    private void RequireColumn(MappingKey column, MappingKey forValues)
    {
        if (_values.WasGiven(forValues) && !_values.WasGiven(column))
        {
            throw new DtrException($"{forValues.Flag} needs {column.Flag} COL.");
        }
    }

    [GeneratedRegex(@"^[\p{L}\p{Nd}._-]{1,40}\z")]
    private static partial Regex SourceName();
}
