using Dtr.Core.Formats;
using Dtr.Core.Imports;

namespace Dtr.Intake.Tables;

/// <summary>What a table's dates show of their order: the first value of each kind, with its place.</summary>
internal sealed class DateEvidence
{
    private const int NearYears = 2;

    private readonly Table _table;
    private readonly DateTime _madeAt;
    private string? _yearFirst;
    private string? _yearLast;
    private bool _allYearsAreNear = true;
    private bool _hasFarStart;

    /// <param name="columns">The first holds the starts.</param>
    /// <param name="madeAt">When the table was made.</param>
    public DateEvidence(Table table, IEnumerable<Row> rows, int[] columns, DateTimeOffset madeAt)
    {
        _table = table;
        _madeAt = madeAt.UtcDateTime;
        var seen = Array.ConvertAll(columns, _ => new HashSet<string>());
        foreach (var row in rows)
        {
            for (var index = 0; index < columns.Length; index++)
            {
                if (seen[index].Add(row[columns[index]]))
                {
                    Consider(row, columns[index], isStart: index == 0);
                }
            }
        }
    }

    public string File => _table.File;

    public string? MonthFirst { get; private set; }

    public string? DayFirst { get; private set; }

    public string? Ambiguous { get; private set; }

    /// <summary>Set if every date is valid with its year first, and that reading is as likely as any other.</summary>
    public string? MayBeYearFirst => _yearLast is null && (_allYearsAreNear || _hasFarStart) ? _yearFirst : null;

    /// <summary>A value that is a date only in another order.</summary>
    public string? Against(DateOrder order) =>
        order switch
        {
            DateOrder.Mdy => DayFirst,
            DateOrder.Dmy => MonthFirst,
            _ => _yearLast,
        };

    private void Consider(Row row, int column, bool isStart)
    {
        var text = row[column];
        if (!Dates.DependsOnOrder(text) || !char.IsAsciiDigit(text[0]) || Dates.HasMonthName(text))
        {
            return;
        }

        var asMdy = Dates.Read(text, DateOrder.Mdy).Plausible;
        var asDmy = Dates.Read(text, DateOrder.Dmy).Plausible;
        var asYmd = Dates.Read(text, DateOrder.Ymd).Plausible;
        var example = $"{Text.Quote(text)} (row {row.Number}, {_table.Headers[column]})";
        if (asYmd is { } yearFirst)
        {
            _yearFirst ??= example;
            _allYearsAreNear &= Math.Abs(yearFirst.Local.Year - _madeAt.Year) <= NearYears;
            _hasFarStart |= isStart && (asDmy ?? asMdy)?.Local.AddYears(-NearYears) > _madeAt;
        }
        else if ((asDmy ?? asMdy) is not null)
        {
            _yearLast ??= example;
        }

        if (asMdy == asDmy)
        {
            return;
        }

        if (asDmy is null)
        {
            MonthFirst ??= example;
        }
        else if (asMdy is null)
        {
            DayFirst ??= example;
        }
        else
        {
            Ambiguous ??= example;
        }
    }
}
