using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>What rosters and action logs share: ids, engagements, attributes, and rows that are in conflict.</summary>
internal abstract partial class ExportReader
{
    private const int LongestKey = 100;

    private readonly List<AttributeColumn> _attributes = [];
    private readonly int _subjectColumn;
    private readonly int _zoneColumn;

    protected ExportReader(Table table, Mapping mapping, Findings findings)
    {
        Table = table;
        Mapping = mapping;
        Findings = findings;
        Columns = new ColumnChooser(table);

        _subjectColumn = Columns.ChooseRequired(MappingKey.Subject, mapping.Subject, CommonHeaders.Subject);
        _zoneColumn = Columns.ChooseNamed(MappingKey.TimeZoneColumn, mapping.ZoneColumn, "time zone");
        foreach (var (name, header) in mapping.Attributes)
        {
            var column = Columns.ChooseNamed(MappingKey.Attribute, header, $"attribute {name}");
            _attributes.Add(new AttributeColumn(name, column));
        }

        var commonHeaders = mapping.Log is null ? [] : CommonHeaders.Engagement;
        EngagementColumn = Columns.ChooseOptional(MappingKey.Engagement, mapping.Engagement, commonHeaders);
    }

    protected Table Table { get; }

    protected Mapping Mapping { get; }

    protected Findings Findings { get; }

    protected ColumnChooser Columns { get; }

    protected int EngagementColumn { get; }

    /// <summary>The first is the one that every row has.</summary>
    protected abstract int[] DateColumns { get; }

    protected abstract bool HasExits { get; }

    /// <summary>What to do about two different rows with one identity.</summary>
    protected abstract string AdviceOnConflict { get; }

    public HrExport Read()
    {
        Findings.Note($"{Table.File}: {Columns.DescribeChoices()}");
        RequireMeaningOfDates();

        // All rows are held first, since a later one may settle the order of day and month, or contradict this one.
        var rows = LoadRows();
        var dates = new ExportDates(Mapping, Mapping.DateOrder ?? InferDateOrder(rows), _zoneColumn);
        var duplicates = FindDuplicates(rows, dates);

        var export = new HrExport(Table.File) { RowCount = rows.Count };
        foreach (var (row, _) in rows)
        {
            if (duplicates.RepeatsEarlierRow(row))
            {
                continue;
            }

            try
            {
                AddRow(export, row, dates, duplicates);
            }
            catch (RowRejectedException rejected)
            {
                Findings.Reject(Table.PlaceOf(row.Number).With(rejected.ToProblem(Table, Mapping)));
                export.GetOrAddPerson(row[_subjectColumn]).HasRejectedRow = true;
            }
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

    // The cells that are not mapped, salaries among them, are dropped at once, and only count towards the digest.
    // A damaged row keeps them all, since any may be its id.
    private List<LoadedRow> LoadRows()
    {
        var unmapped = Enumerable.Range(0, Table.Headers.Length).Where(column => !Columns.IsChosen(column)).ToArray();
        var rows = new List<LoadedRow>();
        foreach (var row in Table.Rows)
        {
            rows.Add(new LoadedRow(row, DigestOf(row)));
            if (row.Damage is null)
            {
                EmptyCells(row, unmapped);
            }
        }

        return rows;
    }

    private int DigestOf(Row row)
    {
        var digest = new HashCode();
        for (var column = 0; column < Table.Headers.Length; column++)
        {
            digest.Add(row[column]);
        }

        return digest.ToHashCode();
    }

    private static void EmptyCells(Row row, int[] columns)
    {
        foreach (var column in columns)
        {
            if (column < row.Cells.Length)
            {
                row.Cells[column] = "";
            }
        }
    }

    private DateOrder InferDateOrder(List<LoadedRow> rows)
    {
        var undamaged = rows.Select(loaded => loaded.Row).Where(row => row.Damage is null);
        return DateOrders.Infer(Table, undamaged, DateColumns);
    }

    private DuplicateRows FindDuplicates(List<LoadedRow> rows, ExportDates dates)
    {
        var duplicates = new DuplicateRows(rows.Count);
        foreach (var (row, digest) in rows)
        {
            var subject = row[_subjectColumn];
            if (row.Damage is null && subject is not "" && IdentityOf(row, dates) is { } identity)
            {
                duplicates.Add(row, subject, identity, digest);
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

        if (FaultOfId(subject) is { } fault)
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

    private static string? FaultOfId(string subject) =>
        SpoiledId().IsMatch(subject)
            ? $"{Text.Quote(subject)} is an id that a spreadsheet has spoiled; export the column as text"
            : RecordRules.CheckId("", subject)?.Cause;

    // In a roster that date is a start. In a log it may be an exit too.
    private DateTimeOffset[] InstantsOfFirstDate(Row row, ExportDates dates)
    {
        var column = DateColumns[0];
        if (dates.Parse(row[column]).Moment is null)
        {
            return [];
        }

        var date = dates.Required(row, column);
        return Mapping.Log is null ? [date.AsStart] : [date.AsStart, date.AsEnd];
    }

    // A long number that was rounded to 1.23E+11, a formula's error, or a database's NULL.
    [GeneratedRegex(@"^(?:[0-9](?:[.,][0-9]+)?E\+[0-9]+|#(?:N/?A|REF!?|VALUE!?)|NULL)\z")]
    private static partial Regex SpoiledId();

    private readonly record struct AttributeColumn(string Name, int Column);

    private readonly record struct LoadedRow(Row Row, int Digest);
}
