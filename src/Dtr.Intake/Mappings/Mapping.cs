using System.Text;
using Dtr.Core.Imports;
using NodaTime;

namespace Dtr.Intake.Mappings;

/// <summary>What an end date means.</summary>
internal enum EndDate
{
    /// <summary>Access ends at the local midnight that follows the date.</summary>
    LastDay,

    /// <summary>Access ends as the date begins.</summary>
    FirstDayOff,
}

/// <summary>What becomes of the access of someone whom a roster no longer lists.</summary>
internal enum Missing
{
    Keep,
    End,
}

/// <summary>
/// How to read one source's exports. A column is named by its header, or without one by its number.
/// docs/imports.md explains each setting.
/// </summary>
internal sealed record Mapping
{
    public const string DefaultSource = "default";

    public required DateTimeOffset AsOf { get; init; }

    public string Source { get; init; } = DefaultSource;

    /// <summary>False if the source is <c>default</c> only because none was given.</summary>
    public bool NamesSource { get; init; }

    public string? Subject { get; init; }

    public string? Engagement { get; init; }

    public IReadOnlyDictionary<string, string> Attributes { get; init; } = new Dictionary<string, string>();

    public DateTimeZone? Zone { get; init; }

    public string? ZoneColumn { get; init; }

    public EndDate? EndDate { get; init; }

    public DateOrder? DateOrder { get; init; }

    public bool NoHeader { get; init; }

    public Encoding? Encoding { get; init; }

    public string? Sheet { get; init; }

    public string? RowsPath { get; init; }

    public RosterMapping Roster { get; init; } =
        new(Start: null, Ends: [], Status: null, InactiveValues: [], Missing.Keep);

    /// <summary>If this is set the export is an action log, and <see cref="Roster"/> plays no part.</summary>
    public LogMapping? Log { get; init; }

    public GuardMapping Guard { get; init; } = new();

    public SourceKind Kind => Log is null ? SourceKind.Roster : SourceKind.ActionLog;

    /// <summary>Whether someone who is not in the export loses access.</summary>
    public bool EndsTheMissing => Log?.IsComplete ?? Roster.Missing == Missing.End;

    public IEnumerable<string> NamedColumns()
    {
        string?[] shared = [Subject, Engagement, ZoneColumn, .. Attributes.Values];
        string?[] ofRoster = [Roster.Start, Roster.Status, .. Roster.Ends];
        string?[] ofLog = [Log?.Action, Log?.Effective, Log?.Sequence, Log?.Rescinded];
        return shared.Concat(ofRoster).Concat(ofLog).OfType<string>();
    }
}

internal sealed record RosterMapping(
    string? Start,
    IReadOnlyList<string> Ends,
    string? Status,
    IReadOnlyList<string> InactiveValues,
    Missing Missing
)
{
    public IReadOnlyList<string> ActiveValues { get; init; } = [];
}

/// <summary>What the guard counts, and how many of each kind may pass it.</summary>
internal sealed record GuardMapping
{
    /// <summary>Null if it is not said. It is then on only for a source that the node runs.</summary>
    public bool? IsStrict { get; init; }

    public long? Deactivations { get; init; }

    public long? Reactivations { get; init; }

    public long? Activations { get; init; }

    public long? Clearings { get; init; }
}

/// <param name="Operations">By action code, in any letter case. Null for a code that is ignored.</param>
internal sealed record LogMapping(
    string Action,
    IReadOnlyDictionary<string, Operation?> Operations,
    string? Effective,
    string? Sequence,
    string? Rescinded,
    IReadOnlyList<string> RescindedValues,
    bool IsComplete
);
