using Dtr.Core.Formats;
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

    private readonly HashSet<string> _inactive;
    private readonly HashSet<string> _doubted = [];
    private readonly int _start;
    private readonly int[] _ends;
    private readonly int _status;

    public RosterReader(Table table, Mapping mapping, Findings findings)
        : base(table, mapping, findings)
    {
        var roster = mapping.Roster;
        _start = Columns.Required("--start", roster.Start, CommonHeaders.Start);
        _ends =
            roster.Ends.Count > 0 ? [.. roster.Ends.Select(end => Columns.Named("--end", end))]
            : Columns.Optional("--end", null, CommonHeaders.End) is not ColumnChooser.None and var end ? [end]
            : [];
        _status = Columns.Named("--status", roster.Status);
        _inactive = new(roster.InactiveValues.Select(value => value.Trim()), StringComparer.OrdinalIgnoreCase);

        if (_status == ColumnChooser.None && Columns.Unchosen(CommonHeaders.Status) is [var unmapped, ..])
        {
            findings.Warn(
                $"{table.File} has the column {Text.Quote(table.Headers[unmapped])}, which is not used, so someone who is inactive with no end date keeps access. Use it with --status COL --inactive-value TEXT"
            );
        }

        if (_ends is [])
        {
            findings.Warn(
                $"{table.File} has no end column that is known, so it schedules no exit, and withdraws any that an earlier export did. If there is one, name it with --end COL"
            );
        }
    }

    protected override int[] DateColumns => [_start, .. _ends];

    protected override bool HasExits => _ends is not [];

    protected override string AdviceOnTwins =>
        Engagement == ColumnChooser.None
            ? "if a person may have several rows, name the column that tells them apart with --engagement"
            : "the --engagement column must tell them apart";

    protected override string IdentityOf(Row row) => row[Engagement];

    protected override ExportRow ReadRow(Row row, string subject)
    {
        var (start, startAsEnd) = RequiredTimesOf(row, _start);
        var (end, isActive, place) = (
            _ends.Min(column => TimesOf(row, column)?.AsEnd),
            IsActive(row),
            Table.PlaceOf(row.Number)
        );
        var contradiction =
            end <= start ? null
            : isActive == true && end <= Mapping.AsOf ? "the end date has passed, so there is no access"
            : isActive == false && start <= Mapping.AsOf && end > Mapping.AsOf
                ? "the end date is still ahead, so access lasts until then"
            : isActive == false && start > Mapping.AsOf && end is null
                ? "the start is still ahead; it is not scheduled until an export calls the person active"
            : null;
        if (contradiction is not null)
        {
            Findings.Warn(
                "whose status contradicts their dates",
                $"{place}, {Table.Headers[_status]}: {Text.Quote(subject)} is {Text.Quote(row[_status])}, but {contradiction}"
            );
        }

        return new RosterRow(
            place,
            KeyOf(row),
            AttributesOf(row),
            start,
            startAsEnd,
            end,
            _ends.Select(column => TimesOf(row, column)?.AsEnd).Where(other => other > start).Min(),
            isActive
        );
    }

    private bool? IsActive(Row row)
    {
        var status = row[_status];
        if (status is "" || _inactive.Contains(status))
        {
            return _inactive.Contains(status) ? false : null;
        }

        if (_inactive.Count == 0)
        {
            return PlainlyActive.Contains(status)
                || (
                    PlainlyInactive.Contains(status)
                        ? false
                        : throw new DtrException(
                            $"{Table.PlaceOf(row.Number)}, {Table.Headers[_status]}: is someone who is {Text.Quote(status)} active? Give --inactive-value for each status that ends access."
                        )
                );
        }

        if (PlainlyInactive.Contains(status) && _doubted.Add(status))
        {
            Findings.Warn(
                $"{Table.PlaceOf(row.Number)}, {Table.Headers[_status]}: {Text.Quote(status)} counts as active, since no --inactive-value names it"
            );
        }

        return true;
    }
}
