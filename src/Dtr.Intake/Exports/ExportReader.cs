using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Records;
using Dtr.Intake.Files;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>What rosters and action logs share: ids, engagements, attributes, and rows that are in conflict.</summary>
internal abstract class ExportReader
{
    private const int LongestKey = 100;

    private readonly List<AttributeColumn> _attributes = [];
    private readonly SourceMemory _memory;
    private readonly int _subjectColumn;
    private readonly int _zoneColumn;

    protected ExportReader(Table table, Mapping mapping, SourceMemory memory, Findings findings)
    {
        Table = table;
        Mapping = mapping;
        Findings = findings;
        _memory = memory;
        Columns = new ColumnChooser(table, memory, findings);

        _subjectColumn = Columns.ChooseRequired(MappingKey.Subject, mapping.Subject, CommonHeaders.Subject);
        _zoneColumn = Columns.ChooseNamed(MappingKey.TimeZoneColumn, mapping.ZoneColumn, "time zone");
        foreach (var (name, header) in mapping.Attributes)
        {
            var column = Columns.ChooseNamed(MappingKey.Attribute, header, $"attribute {name}");
            _attributes.Add(new AttributeColumn(name, column));
        }

        EngagementColumn = mapping.Log is null
            ? Columns.ChooseNamed(MappingKey.Engagement, mapping.Engagement)
            : Columns.ChooseOptional(MappingKey.Engagement, mapping.Engagement, CommonHeaders.Engagement);
    }

    protected Table Table { get; }

    protected Mapping Mapping { get; }

    protected Findings Findings { get; }

    protected ColumnChooser Columns { get; }

    protected int EngagementColumn { get; }

    /// <summary>The first is the one that every row has.</summary>
    protected abstract int[] DateColumns { get; }

    protected abstract bool HasExits { get; }

    protected virtual IReadOnlyList<string> SeenStatuses => [];

    /// <summary>What to do about two different rows with one identity.</summary>
    protected abstract string AdviceOnConflict { get; }

    /// <param name="lines">What the file has passed through, if it is made of lines.</param>
    public HrExport Read(DigestStream? lines)
    {
        Findings.Note($"{Table.File}: {Columns.DescribeChoices()}");
        RequireMeaningOfDates();

        var body = new ExportBody(
            Table,
            Columns.Chosen,
            new FooterFinder(_subjectColumn, DateColumns[0], Mapping.AsOf)
        );
        body.NoteSkipped(Findings);
        var export = new HrExport(Table.File)
        {
            RowCount = body.Rows.Count,
            SkippedRows = body.Skipped.Count,
            Cut = body.FindCut(lines?.EndsWithLineBreak, _memory.Ending, _subjectColumn),
        };

        // Should a person ever be taken for a footer, they do not count as missing.
        export.PossibleIds.UnionWith(
            body.Skipped.Select(row => row[_subjectColumn]).Where(id => !id.All(char.IsAsciiDigit))
        );

        var order = Mapping.DateOrder ?? SettleDateOrder(body.Rows);
        AddRows(export, body.Rows, new ExportDates(Mapping, order ?? default, _zoneColumn));
        if (body.Rows.Count > 0)
        {
            export.Shown = new SourceMemory
            {
                Columns = Columns.ToRemember,
                DateOrder = order,
                Statuses = SeenStatuses,
                Ending = body.EndingOf(lines?.EndsWithLineBreak),
            };
        }

        return export;
    }

    /// <summary>Two different rows of one person may not share this. Null for a row that may.</summary>
    protected abstract string? IdentityOf(Row row, ExportDates dates);

    /// <summary>Null for a row that says nothing, other than that its person is listed.</summary>
    /// <exception cref="RowRejectedException">A cell is wrong.</exception>
    protected abstract ExportRow? ReadRow(Row row, string subject, ExportDates dates);

    /// <summary>The engagement column's value, or empty.</summary>
    protected string KeyOf(Row row)
    {
        var key = row[EngagementColumn];
        if (key.Length > LongestKey)
        {
            throw new RowRejectedException(EngagementColumn, $"is longer than the limit of {LongestKey} characters");
        }

        if (key is not "" && RecordRules.CheckId("", key) is { } problem)
        {
            throw new RowRejectedException(EngagementColumn, problem.Cause);
        }

        return key;
    }

    protected AttributeSet AttributesOf(Row row) =>
        AttributeSet.From(
            _attributes.Select(attribute => KeyValuePair.Create(attribute.Name, ValueOf(row, attribute.Column)))
        );

    /// <summary>An empty cell is null, which removes its attribute.</summary>
    private static string? ValueOf(Row row, int column)
    {
        var value = row[column];
        if (value is "" or "NULL")
        {
            return null;
        }

        if (RecordRules.CheckValue("", value) is { } problem)
        {
            throw new RowRejectedException(column, problem.Cause);
        }

        return value;
    }

    private void RequireMeaningOfDates()
    {
        var needs = new List<string>();
        if (Mapping.Zone is null && _zoneColumn == ColumnChooser.None)
        {
            needs.Add(
                "the zone of its dates, with --time-zone ZONE (like Europe/Berlin or UTC) or --time-zone-column COL"
            );
        }

        if (Mapping.EndDate is null && HasExits)
        {
            needs.Add(
                "what an end date means, with --end-date last-day (access ends at the next midnight) "
                    + "or --end-date first-day-off (it ends as that day begins)"
            );
        }

        if (needs.Count > 0)
        {
            throw new DtrException(
                $"{Table.File}: say {string.Join(", and ", needs)}. A wrong guess would move everyone's exit."
            );
        }
    }

    private DateOrder? SettleDateOrder(List<Row> rows)
    {
        var evidence = new DateEvidence(Table, rows.Where(row => row.Damage is null), DateColumns, Mapping.AsOf);
        return DateOrders.Settle(evidence, _memory.DateOrder);
    }

    private void AddRows(HrExport export, List<Row> rows, ExportDates dates)
    {
        var duplicates = FindDuplicates(rows, dates);
        foreach (var row in rows.Where(row => !duplicates.RepeatsEarlierRow(row)))
        {
            try
            {
                AddRow(export, row, dates, duplicates);
            }
            catch (RowRejectedException rejected)
            {
                Findings.Reject(TrustedIdOf(row), Table.PlaceOf(row.Number).With(rejected.ToProblem(Table, Mapping)));
                export.GetOrAddPerson(row[_subjectColumn]).HasRejectedRow = true;
            }
        }
    }

    // In a damaged row, any cell but the first may have come from another column.
    private string? TrustedIdOf(Row row)
    {
        var isInPlace = row.Damage is null || _subjectColumn == 0;
        var id = row[_subjectColumn];
        return isInPlace && RecordRules.CheckId("", id) is null ? id : null;
    }

    private DuplicateRows FindDuplicates(List<Row> rows, ExportDates dates)
    {
        var duplicates = new DuplicateRows(rows.Count, Columns.Chosen);
        foreach (var row in rows)
        {
            var subject = row[_subjectColumn];
            if (row.Damage is null && Ids.FaultOf(subject) is null && IdentityOf(row, dates) is { } identity)
            {
                duplicates.Add(row, subject, identity);
            }
        }

        return duplicates;
    }

    // A row whose id is in doubt leaves clues in the export, so that its person does not count as missing.
    private void AddRow(HrExport export, Row row, ExportDates dates, DuplicateRows duplicates)
    {
        if (row.Damage is { } damage)
        {
            export.PossibleIds.UnionWith(row.Cells);
            throw new RowRejectedException(damage);
        }

        var subject = row[_subjectColumn];
        foreach (var (column, cause) in row.UnreadableCells?.Where(cell => Columns.IsChosen(cell.Key)) ?? [])
        {
            if (column == _subjectColumn)
            {
                export.DatesWithoutId.UnionWith(InstantsOfFirstDate(row, dates));
            }

            throw new RowRejectedException(column, cause);
        }

        if (Ids.FaultOf(subject) is { } fault)
        {
            export.DatesWithoutId.UnionWith(InstantsOfFirstDate(row, dates));
            throw new RowRejectedException(_subjectColumn, fault);
        }

        if (duplicates.ConflictOf(row) is { } other)
        {
            throw new RowRejectedException(
                _subjectColumn,
                $"{Text.Quote(subject)} is also in row {other}, with other values; {AdviceOnConflict}"
            );
        }

        var read = ReadRow(row, subject, dates);
        var person = export.GetOrAddPerson(subject);
        if (read is not null)
        {
            person.Rows.Add(read);
        }
    }

    // In a roster that date is a start. In a log it may be an exit too.
    private DateTimeOffset[] InstantsOfFirstDate(Row row, ExportDates dates)
    {
        var column = DateColumns[0];
        if (dates.Parse(row[column]).Moment is null || ExportDates.MayCountFrom1904(row, column))
        {
            return [];
        }

        var date = dates.Required(row, column);
        return Mapping.Log is null ? [date.AsStart] : [date.AsStart, date.AsEnd];
    }

    private readonly record struct AttributeColumn(string Name, int Column);
}
