using Dtr.Intake.Files;
using Dtr.Intake.Records;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <param name="Key">The engagement column's value, or empty.</param>
internal abstract record ExportRow(Place Place, string Key, AttributeSet Attributes);

/// <param name="StartAsEnd">When access would end if the start date stood in the end column. It lets a start be compared with an end, day for day.</param>
/// <param name="EndAfterStart">Of several end columns, the earliest that is not left over from an earlier stint.</param>
/// <param name="IsActive">What the status column says, if anything.</param>
internal sealed record RosterRow(
    Place Place,
    string Key,
    AttributeSet Attributes,
    DateTimeOffset Start,
    DateTimeOffset StartAsEnd,
    DateTimeOffset? End,
    DateTimeOffset? EndAfterStart,
    bool? IsActive
) : ExportRow(Place, Key, Attributes);

/// <param name="Fact">The same in every export, for one engagement, date and sequence.</param>
/// <param name="Operation">Null if the row is rescinded.</param>
internal sealed record ActionRow(
    Place Place,
    string Key,
    AttributeSet Attributes,
    string Fact,
    Operation? Operation,
    DateTimeOffset At,
    DateTimeOffset AtAsEnd,
    long Sequence
) : ExportRow(Place, Key, Attributes);

internal sealed class ListedPerson
{
    public List<ExportRow> Rows { get; } = new(1);

    public bool HasRejectedRow { get; set; }
}

/// <summary>One file, read and checked, by person.</summary>
internal sealed class HrExport(string file)
{
    public string File => file;

    public int RowCount { get; set; }

    public Dictionary<string, ListedPerson> People { get; } = [];

    /// <summary>Every cell of the rows whose cells are out of place, since any of them may be the id.</summary>
    public HashSet<string> PossibleIds { get; } = [];

    /// <summary>The dates of the rows that were rejected for their id. They tell whose rows those may be.</summary>
    public HashSet<DateTimeOffset> DatesWithoutId { get; } = [];

    public static HrExport Read(InputFile file, Mapping mapping, Findings findings)
    {
        var named = mapping.NamedColumns.Select(Table.Plain).ToHashSet();
        Func<string, bool> knows = header =>
            Table.Plain(header) is not "" and var plain && (named.Contains(plain) || CommonHeaders.Knows(plain));
        var table = Table.Open(
            file,
            new(mapping.NoHeader ? null : knows, mapping.Encoding, mapping.Sheet, findings.Warn)
        );
        return table.Headers is [] ? new(file.Name)
            : mapping.Log is { } log ? new LogReader(table, mapping, log, findings).Read()
            : new RosterReader(table, mapping, findings).Read();
    }

    public ListedPerson PersonOf(string subject) =>
        People.TryGetValue(subject, out var person) ? person : People[subject] = new();
}
