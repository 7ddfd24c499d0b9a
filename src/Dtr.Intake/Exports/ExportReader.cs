using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Intake.Files;
using Dtr.Intake.Tables;
using NodaTime;

namespace Dtr.Intake.Exports;

/// <summary>What rosters and action logs share: ids, attributes, dates in their zones, and rows that contradict each other.</summary>
internal abstract partial class ExportReader
{
    private const int LongestKey = 100;

    private readonly Dictionary<string, (bool IsDate, Moment? Moment)> _dates = [];
    private readonly List<(string Name, int Column)> _attributes;
    private readonly int _subject;
    private readonly int _zone;
    private DateOrder _order;

    protected ExportReader(Table table, Mapping mapping, Findings findings)
    {
        (Table, Mapping, Findings, Columns) = (table, mapping, findings, new(table));
        _subject = Columns.Required("--subject", mapping.Subject, CommonHeaders.Subject);
        _zone = Columns.Named("--time-zone-column", mapping.ZoneColumn, "time zone");
        _attributes =
        [
            .. mapping.Attributes.Select(pair =>
                (pair.Key, Columns.Named("--attribute", pair.Value, $"attribute {pair.Key}"))
            ),
        ];
        Engagement = Columns.Optional(
            "--engagement",
            mapping.Engagement,
            mapping.Log is null ? [] : CommonHeaders.Engagement
        );
    }

    protected Table Table { get; }

    protected Mapping Mapping { get; }

    protected Findings Findings { get; }

    protected ColumnChooser Columns { get; }

    protected int Engagement { get; }

    /// <summary>The first is the one that every row has.</summary>
    protected abstract int[] DateColumns { get; }

    protected abstract bool HasExits { get; }

    /// <summary>What to do about two rows with one identity.</summary>
    protected abstract string AdviceOnTwins { get; }

    public HrExport Read()
    {
        Findings.Note($"{Table.File}: {Columns}");
        RequireMeaningOfDates();
        var kept = Enumerable
            .Range(0, Table.Headers.Length)
            .Select(column => Columns.Chosen.Exists(choice => choice.Column == column))
            .ToArray();
        var rows = Table.Rows.Select(row => (Row: row, Content: Forget(row, kept))).ToList();
        _order = Mapping.DateOrder
            ?? Dates.InferOrder(Table, rows.Select(row => row.Row).Where(row => row.Damage is null), DateColumns);

        var export = new HrExport(Table.File) { RowCount = rows.Count };
        var (repeats, twins) = FindTwins(rows);
        foreach (var (row, _) in rows.Where(row => !repeats.Contains(row.Row.Number)))
        {
            try
            {
                var subject = SubjectOf(row, export);
                var read = twins.TryGetValue(row.Number, out var other)
                    ? throw Rejection(
                        _subject,
                        $"{Text.Quote(subject)} is also in row {other}, with other values; {AdviceOnTwins}"
                    )
                    : ReadRow(row, subject);
                export.PersonOf(subject).Rows.AddRange(read is null ? [] : [read]);
            }
            catch (RowRejectedException rejected)
            {
                Findings.Reject(Table.PlaceOf(row.Number).With(rejected.Problem));
                export.PersonOf(row[_subject]).HasRejectedRow = true;
            }
        }

        return export;
    }

    /// <summary>Two different rows of one person may not share this. Null for a row that may.</summary>
    protected abstract string? IdentityOf(Row row);

    /// <summary>Null for a row that says nothing, other than that its person is listed.</summary>
    protected abstract ExportRow? ReadRow(Row row, string subject);

    protected Exception Rejection(int column, string cause) =>
        new RowRejectedException(new(Mapping.NoHeader ? $"column {column + 1}" : Table.Headers[column], cause));

    protected string KeyOf(Row row) =>
        row[Engagement] is not "" and var key
        && (
            key.Length > LongestKey
                ? $"is longer than the limit of {LongestKey} characters"
                : RecordRules.CheckId("", key)?.Cause
        )
            is { } cause
            ? throw Rejection(Engagement, cause)
            : row[Engagement];

    /// <summary>An empty cell is null, which removes its attribute.</summary>
    protected AttributeSet AttributesOf(Row row) =>
        AttributeSet.From(
            _attributes.Select(attribute =>
                row[attribute.Column] switch
                {
                    "" or "NULL" => new(attribute.Name, null),
                    var value when RecordRules.CheckValue("", value) is { } problem => throw Rejection(
                        attribute.Column,
                        problem.Cause
                    ),
                    var value => new KeyValuePair<string, string?>(attribute.Name, value),
                }
            )
        );

    protected (bool IsDate, Moment? Moment) Parse(string text) =>
        _dates.TryGetValue(text, out var date)
            ? date
            : _dates[text] = (Dates.TryParse(text, _order, out var moment), moment);

    /// <summary>The cell as a start and as an end. Null if it stands for no date.</summary>
    protected (DateTimeOffset AsStart, DateTimeOffset AsEnd)? TimesOf(Row row, int column)
    {
        var (isDate, moment) = Parse(row[column]);
        if (moment is not var (local, offset))
        {
            return isDate ? null : throw Rejection(column, $"{Text.Quote(row[column])} is not a date");
        }

        // Midnight with an offset is how many systems write a plain date. Any other time with an offset is an instant.
        var zone = ZoneOf(row);
        if (offset is { } known && local.TimeOfDay != TimeSpan.Zero && Instants.TryAt(local, known, out var start))
        {
            local = Instant.FromDateTimeOffset(start).InZone(zone).ToDateTimeUnspecified();
        }
        else
        {
            zone.TryResolve(local, out start);
        }

        return (
            start,
            Mapping.EndDate == EndDate.LastDay && zone.TryResolve(local.Date.AddDays(1), out var midnight)
                ? midnight
                : start
        );
    }

    protected (DateTimeOffset AsStart, DateTimeOffset AsEnd) RequiredTimesOf(Row row, int column) =>
        TimesOf(row, column)
        ?? throw Rejection(column, row[column] is "" ? "is empty" : $"{Text.Quote(row[column])} stands for no date");

    // Drops the cells that are not mapped, salaries among them, and returns a digest of the whole row.
    private static int Forget(Row row, bool[] kept)
    {
        var content = new HashCode();
        for (var column = 0; column < kept.Length; column++)
        {
            content.Add(row[column]);
            if (!kept[column] && column < row.Cells.Length && row.Damage is null)
            {
                row.Cells[column] = "";
            }
        }

        return content.ToHashCode();
    }

    private void RequireMeaningOfDates()
    {
        string?[] needs =
        [
            Mapping.Zone is null && _zone == ColumnChooser.None
                ? "the zone of its dates, with --time-zone ZONE (like Europe/Berlin or UTC) or --time-zone-column COL"
                : null,
            Mapping.EndDate is null && HasExits
                ? "what an end date means, with --end-date last-day (access ends at the next midnight) or --end-date first-day-off (it ends as that day begins)"
                : null,
        ];

        if (needs.Any(need => need is not null))
        {
            throw new DtrException(
                $"{Table.File}: say {string.Join(", and ", needs.OfType<string>())}. A wrong guess would move everyone's exit."
            );
        }
    }

    /// <summary>The rows that only repeat an earlier one, and for each row that contradicts another, that other's number.</summary>
    private (HashSet<int> Repeats, Dictionary<int, int> Twins) FindTwins(List<(Row Row, int Content)> rows)
    {
        var (first, repeats, twins) = (
            new Dictionary<(string, string), (Row Row, int Content)>(rows.Count),
            new HashSet<int>(),
            new Dictionary<int, int>()
        );
        foreach (var (row, content) in rows)
        {
            if (
                row.Damage is not null
                || row[_subject] is ""
                || IdentityOf(row) is not { } identity
                || first.TryAdd((row[_subject], identity), (row, content))
            )
            {
                continue;
            }

            var earlier = first[(row[_subject], identity)];
            if (earlier.Content == content)
            {
                repeats.Add(row.Number);
            }
            else
            {
                twins[row.Number] = earlier.Row.Number;
                twins.TryAdd(earlier.Row.Number, row.Number);
            }
        }

        return (repeats, twins);
    }

    private string SubjectOf(Row row, HrExport export)
    {
        if (row.Damage is { } damage)
        {
            export.PossibleIds.UnionWith(row.Cells);
            throw new RowRejectedException(new("", damage));
        }

        var subject = row[_subject];
        var cause = Rounded().IsMatch(subject)
            ? $"{Text.Quote(subject)} is an id that a spreadsheet has spoiled; export the column as text"
            : RecordRules.CheckId("", subject)?.Cause;
        if (cause is null)
        {
            return subject;
        }

        if (Parse(row[DateColumns[0]]).Moment is not null)
        {
            var (asStart, asEnd) = RequiredTimesOf(row, DateColumns[0]);
            export.DatesWithoutId.UnionWith(Mapping.Log is null ? [asStart] : [asStart, asEnd]);
        }

        throw Rejection(_subject, cause);
    }

    private DateTimeZone ZoneOf(Row row) =>
        row[_zone] is ""
            ? Mapping.Zone ?? throw Rejection(_zone, "is empty; fill it, or give --time-zone for such rows")
            : Zones.Find(row[_zone]) ?? throw Rejection(_zone, Zones.Unknown(row[_zone]));

    [GeneratedRegex(@"^(?:[0-9](?:[.,][0-9]+)?E\+[0-9]+|#(?:N/?A|REF!?|VALUE!?)|NULL)\z")]
    private static partial Regex Rounded();

    private sealed class RowRejectedException(Problem problem) : Exception(problem.Cause)
    {
        public Problem Problem => problem;
    }
}
