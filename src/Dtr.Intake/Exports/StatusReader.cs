using System.Globalization;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>Says what each value of a roster's status column means, and how sure that is.</summary>
internal sealed class StatusReader(
    Table table,
    int column,
    RosterMapping roster,
    SourceMemory memory,
    Findings findings
)
{
    private static readonly HashSet<string> PlainlyActive = SetOf(["active", "a", "true", "yes", "y", "1"]);
    private static readonly HashSet<string> PlainlyInactive = SetOf([
        "inactive",
        "terminated",
        "i",
        "false",
        "no",
        "n",
        "0",
    ]);

    private static readonly HashSet<string> Blanks = SetOf(["", "NULL", "\\N", "N/A", "#N/A", "None", "NaN", "-"]);

    private readonly HashSet<string> _active = SetOf(roster.ActiveValues);
    private readonly HashSet<string> _inactive = SetOf(roster.InactiveValues);
    private readonly HashSet<string> _remembered = SetOf(memory.Statuses);
    private readonly HashSet<string> _seen = SetOf([]);
    private readonly bool _hasWordForActive = SetOf(memory.Statuses)
        .Except(SetOf(roster.InactiveValues), StringComparer.OrdinalIgnoreCase)
        .Any(value => !Blanks.Contains(value) && !PlainlyInactive.Contains(value));

    public IReadOnlyList<string> Seen => column == ColumnChooser.None ? [] : [.. _seen];

    /// <summary>Spreadsheets turn the code 0 into 0.0, and web pages a space into one that does not break.</summary>
    public static string Normalise(string value)
    {
        var text = value.Trim().Replace('\u00a0', ' ');
        var point = text.AsSpan().IndexOfAny('.', ',');
        var isWholeNumber =
            point > 0
            && point < text.Length - 1
            && !text.AsSpan(point + 1).ContainsAnyExcept('0')
            && long.TryParse(text.AsSpan(0, point), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _);
        return isWholeNumber ? text[..point] : text;
    }

    public static HashSet<string> SetOf(IEnumerable<string> values) =>
        values.Select(Normalise).ToHashSet(StringComparer.OrdinalIgnoreCase);

    /// <summary>Null for a word that could mean either.</summary>
    public static RosterStatus? PlainMeaningOf(string value)
    {
        if (PlainlyActive.Contains(value))
        {
            return RosterStatus.Active;
        }

        return PlainlyInactive.Contains(value) ? RosterStatus.Inactive : null;
    }

    /// <exception cref="RowRejectedException">Both lists are given, and the status is in neither.</exception>
    public RosterStatus Read(Row row)
    {
        var value = Normalise(row[column]);
        var status = MeaningOf(value, row);
        if (_seen.Add(value) && status == RosterStatus.Active && !IsSurelyActive(value))
        {
            WarnIfUnexpected(value, row);
        }

        return status;
    }

    /// <summary>Null if the row's status is reason enough to give a leaver their access back.</summary>
    public DoubtfulStatus? DoubtOf(Row row, RosterStatus status)
    {
        var value = Normalise(row[column]);
        var isNew = _remembered.Count > 0 && !_remembered.Contains(value);
        var isBlank = Blanks.Contains(value) && (column != ColumnChooser.None || _remembered.Count > 0);
        if (status == RosterStatus.Inactive || IsSurelyActive(value) || !(isNew || isBlank))
        {
            return null;
        }

        if (column == ColumnChooser.None)
        {
            var rejection =
                $"{table.PlaceOf(row.Number)}: would give a leaver access again, since --status is no longer given; "
                + "give it, or add --relearn";
            return new DoubtfulStatus(value, IsNew: false, rejection);
        }

        var advice = value is ""
            ? "fill it in, or give --active-value \"\" if an empty status means active"
            : "name it with --inactive-value or --active-value";
        var message = $"{PlaceOf(row)}: {DescribeDoubt(value)}, and would give a leaver access again; {advice}";
        return new DoubtfulStatus(value, isNew, message) { SourceHasWordForActive = _hasWordForActive };
    }

    public string PlaceOf(Row row) => $"{table.PlaceOf(row.Number)}, {table.Headers[column]}";

    private static string DescribeDoubt(string value)
    {
        if (value is "")
        {
            return "is empty";
        }

        var what = Blanks.Contains(value) ? "stands for no status" : "is new to this source";
        return $"{Text.Quote(value)} {what}";
    }

    private bool IsSurelyActive(string value) => _active.Contains(value) || PlainlyActive.Contains(value);

    private RosterStatus MeaningOf(string value, Row row)
    {
        if (_inactive.Contains(value))
        {
            return RosterStatus.Inactive;
        }

        if (_active.Contains(value))
        {
            return RosterStatus.Active;
        }

        if (_active.Count > 0)
        {
            var what = value is "" ? "is empty, which" : Text.Quote(value);
            throw new RowRejectedException(column, $"{what} is neither an --active-value nor an --inactive-value");
        }

        if (value is "")
        {
            return RosterStatus.Unstated;
        }

        return _inactive.Count > 0 ? RosterStatus.Active : RequirePlainMeaning(value, row);
    }

    // A word like "Leave" could mean either, for everyone who has it, so it stops the import and not just its row.
    private RosterStatus RequirePlainMeaning(string value, Row row) =>
        PlainMeaningOf(value)
        ?? throw new DtrException(
            $"{PlaceOf(row)}: is someone who is {Text.Quote(value)} active? Give --inactive-value for each status that ends access."
        );

    private void WarnIfUnexpected(string value, Row row)
    {
        var isNew = _remembered.Count > 0 && !_remembered.Contains(value);
        if (isNew || PlainlyInactive.Contains(value))
        {
            var novelty = isNew ? " is new to this source, and" : "";
            findings.WarnOfKind(
                "statuses that count as active",
                subject: null,
                $"{PlaceOf(row)}: {Text.Quote(value)}{novelty} counts as active, since no --inactive-value names it"
            );
        }
    }
}
