using Dtr.Core.Formats;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>A row for each person or contract, with its start and end.</summary>
internal sealed class RosterReader : ExportReader
{
    private static readonly HashSet<string> PlainlyActive = new(
        ["active", "a", "true", "yes", "y", "1"],
        StringComparer.OrdinalIgnoreCase
    );

    private static readonly HashSet<string> PlainlyInactive = new(
        ["inactive", "terminated", "i", "false", "no", "n", "0"],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly HashSet<string> _inactiveValues;
    private readonly HashSet<string> _warnedValues = [];
    private readonly int _startColumn;
    private readonly int[] _endColumns;
    private readonly int _statusColumn;

    public RosterReader(Table table, Mapping mapping, Findings findings)
        : base(table, mapping, findings)
    {
        var roster = mapping.Roster;
        _startColumn = Columns.ChooseRequired(MappingKey.Start, roster.Start, CommonHeaders.Start);
        _endColumns = ChooseEndColumns(roster.Ends);
        _statusColumn = Columns.ChooseNamed(MappingKey.Status, roster.Status);
        _inactiveValues = roster
            .InactiveValues.Select(value => value.Trim())
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        WarnOfUnmappedColumns();
    }

    protected override int[] DateColumns => [_startColumn, .. _endColumns];

    protected override bool HasExits => _endColumns is not [];

    protected override string AdviceOnConflict =>
        EngagementColumn == ColumnChooser.None
            ? "if a person may have several rows, name the column that tells them apart with --engagement"
            : "the --engagement column must tell them apart";

    protected override string IdentityOf(Row row, ExportDates dates) => row[EngagementColumn];

    protected override ExportRow ReadRow(Row row, string subject, ExportDates dates)
    {
        var place = Table.PlaceOf(row.Number);
        var (start, startAsEnd) = dates.Required(row, _startColumn);
        var ends = Array.ConvertAll(_endColumns, column => dates.Optional(row, column)?.AsEnd);
        var end = ends.Min();
        var endAfterStart = ends.Where(other => other > start).Min();
        var status = ReadStatus(row);
        if (Contradiction(status, start, end) is { } contradiction)
        {
            Findings.WarnOfKind(
                "whose status contradicts their dates",
                $"{PlaceOfStatus(row)}: {Text.Quote(subject)} is {Text.Quote(row[_statusColumn])}, but {contradiction}"
            );
        }

        return new RosterRow(place, KeyOf(row), AttributesOf(row), start, startAsEnd, end, endAfterStart, status);
    }

    private int[] ChooseEndColumns(IReadOnlyList<string> names)
    {
        var columns = new List<int>();
        foreach (var name in names)
        {
            columns.Add(Columns.ChooseNamed(MappingKey.End, name));
        }

        if (columns.Count > 0)
        {
            return [.. columns];
        }

        var common = Columns.ChooseOptional(MappingKey.End, name: null, CommonHeaders.End);
        return common == ColumnChooser.None ? [] : [common];
    }

    private void WarnOfUnmappedColumns()
    {
        if (_statusColumn == ColumnChooser.None && Columns.Unchosen(CommonHeaders.Status) is [var unmapped, ..])
        {
            Findings.Warn(
                $"{Table.File} has the column {Text.Quote(Table.Headers[unmapped])}, which is not used, "
                    + "so someone who is inactive with no end date keeps access. "
                    + "Use it with --status COL --inactive-value TEXT"
            );
        }

        if (_endColumns is [])
        {
            Findings.Warn(
                $"{Table.File} has no end column that is known, so it schedules no exit, "
                    + "and withdraws any that an earlier export did. If there is one, name it with --end COL"
            );
        }
    }

    private RosterStatus ReadStatus(Row row)
    {
        var value = row[_statusColumn];
        if (_inactiveValues.Contains(value))
        {
            return RosterStatus.Inactive;
        }

        if (value is "")
        {
            return RosterStatus.Unstated;
        }

        if (_inactiveValues.Count == 0)
        {
            return PlainStatusOf(row);
        }

        if (PlainlyInactive.Contains(value) && _warnedValues.Add(value))
        {
            Findings.Warn(
                $"{PlaceOfStatus(row)}: {Text.Quote(value)} counts as active, since no --inactive-value names it"
            );
        }

        return RosterStatus.Active;
    }

    // A word like "Leave" could mean either, for everyone who has it, so it stops the import and not just its row.
    private RosterStatus PlainStatusOf(Row row)
    {
        var value = row[_statusColumn];
        if (PlainlyActive.Contains(value))
        {
            return RosterStatus.Active;
        }

        if (PlainlyInactive.Contains(value))
        {
            return RosterStatus.Inactive;
        }

        throw new DtrException(
            $"{PlaceOfStatus(row)}: is someone who is {Text.Quote(value)} active? "
                + "Give --inactive-value for each status that ends access."
        );
    }

    /// <summary>What the dates say against the status. Null if they agree with it.</summary>
    private string? Contradiction(RosterStatus status, DateTimeOffset start, DateTimeOffset? end)
    {
        // This may be a rehire, which only the stored facts can show.
        if (end <= start)
        {
            return null;
        }

        var asOf = Mapping.AsOf;
        return status switch
        {
            RosterStatus.Active when end <= asOf => "the end date has passed, so there is no access",
            RosterStatus.Inactive when start <= asOf && end > asOf =>
                "the end date is still ahead, so access lasts until then",
            RosterStatus.Inactive when start > asOf && end is null =>
                "the start is still ahead; it is not scheduled until an export calls the person active",
            _ => null,
        };
    }

    private string PlaceOfStatus(Row row) => $"{Table.PlaceOf(row.Number)}, {Table.Headers[_statusColumn]}";
}
