using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>A row for each person or contract, with its start and end.</summary>
internal sealed class RosterReader : ExportReader
{
    private readonly int _startColumn;
    private readonly int[] _endColumns;
    private readonly int _statusColumn;
    private readonly StatusReader _statuses;

    public RosterReader(Table table, Mapping mapping, SourceMemory memory, Findings findings)
        : base(table, mapping, memory, findings)
    {
        var roster = mapping.Roster;
        _startColumn = Columns.ChooseRequired(MappingKey.Start, roster.Start, CommonHeaders.Start);
        _endColumns = Columns.ChooseAll(MappingKey.End, roster.Ends, CommonHeaders.End);
        _statusColumn = Columns.ChooseNamed(MappingKey.Status, roster.Status);
        _statuses = new StatusReader(table, _statusColumn, roster, memory, findings);
        WarnOfUnmappedColumns();
    }

    protected override int[] DateColumns => [_startColumn, .. _endColumns];

    protected override bool HasExits => _endColumns is not [];

    protected override IReadOnlyList<string> SeenStatuses => _statuses.Seen;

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
        var status = _statuses.Read(row);
        if (Contradiction(status, start, end) is { } contradiction)
        {
            Findings.WarnOfKind(
                "whose status contradicts their dates",
                subject,
                $"{_statuses.PlaceOf(row)}: {Text.Quote(subject)} is {Text.Quote(row[_statusColumn])}, but {contradiction}"
            );
        }

        return new RosterRow(place, KeyOf(row), AttributesOf(row), start, startAsEnd, end, endAfterStart, status)
        {
            DoubtfulStatus = _statuses.DoubtOf(row, status),
            DoubtfulEnd = end is null ? null : DoubtOfEnd(row, _endColumns[Array.IndexOf(ends, end)], dates),
        };
    }

    private string? DoubtOfEnd(Row row, int column, ExportDates dates) =>
        dates.Parse(row[column]).MayBePlaceholder
            ? $"{Table.PlaceOf(row.Number)}, {Table.Headers[column]}: {Text.Quote(row[column])} may stand for no end, "
                + "with its century left off; export years with four digits"
            : null;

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
}
