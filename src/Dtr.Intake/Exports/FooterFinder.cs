using System.Globalization;
using System.Text.RegularExpressions;
using Dtr.Core.Imports;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>Tells a report's totals and footers from its people.</summary>
/// <param name="dateColumn">The date that every person's row has.</param>
internal sealed partial class FooterFinder(int subjectColumn, int dateColumn, DateTimeOffset asOf)
{
    public const int MostRows = 10;

    // A footer's date is that of the report, in whatever zone.
    private static readonly TimeSpan AroundExport = TimeSpan.FromDays(2);

    /// <summary>The row's first cell that is not empty.</summary>
    public static string LabelOf(Row row) => Array.Find(row.Cells, cell => cell is not "") ?? "";

    /// <summary>Whether any number in these rows is the count.</summary>
    public static bool States(IEnumerable<Row> footer, int count) =>
        footer
            .SelectMany(row => row.Cells)
            .SelectMany(cell => Number().Matches(cell))
            .Any(number =>
                string.Concat(number.Value.Where(char.IsAsciiDigit)).TrimStart('0')
                == count.ToString(CultureInfo.InvariantCulture)
            );

    /// <summary>A total or a page's footer, which its words give away wherever it stands.</summary>
    public bool IsTotal(Row row)
    {
        var subject = row[subjectColumn];
        if (subject is not "")
        {
            return ReportWords().IsMatch(subject);
        }

        return ReportWords().IsMatch(LabelOf(row)) && (!HasDate(row) || HasDateOfExport(row));
    }

    /// <summary>How many of the last rows are a footer.</summary>
    public int CountTrailing(List<Row> rows)
    {
        var count = 0;
        while (count < MostRows && count < rows.Count && IsFooter(rows, rows.Count - 1 - count))
        {
            count++;
        }

        return count;
    }

    private static bool HasDigit(string text) => text.AsSpan().ContainsAnyInRange('0', '9');

    // Without such words, it takes text that is plainly unlike every id before it.
    private bool IsFooter(List<Row> rows, int index)
    {
        var row = rows[index];
        var label = LabelOf(row);
        var isPersonLike = HasDate(row) && !HasDateOfExport(row);
        if (isPersonLike)
        {
            return false;
        }

        var subject = row[subjectColumn];
        var filled = row.Cells.Count(cell => cell is not "");
        if (subject != label)
        {
            var isCount = subject is "" || !subject.AsSpan().ContainsAnyExceptInRange('0', '9');
            return isCount && filled <= 3 && (ReportWords().IsMatch(label) || label.EndsWith(':'));
        }

        var ids = rows.Take(index)
            .Where(HasDate)
            .Select(earlier => earlier[subjectColumn])
            .Where(id => Ids.FaultOf(id) is null);
        if (label.EndsWith(':'))
        {
            return true;
        }

        if (Ids.FaultOf(label) is not null && filled > 1)
        {
            return false;
        }

        var isSentence = label.Contains(' ') && !ids.Any(id => id.Contains(' '));
        var isWord =
            filled == 1
            && label.Length >= 4
            && !HasDigit(label)
            && !ids.Any(id => id.StartsWith(label, StringComparison.Ordinal));
        return index > 0 && ((isSentence && filled <= 3) || (isWord && ids.All(HasDigit)));
    }

    private bool HasDate(Row row) => ReadingsOf(row).Any();

    private bool HasDateOfExport(Row row) =>
        ReadingsOf(row).Any(date => (date - asOf.UtcDateTime).Duration() <= AroundExport);

    private IEnumerable<DateTime> ReadingsOf(Row row) =>
        from order in Enum.GetValues<DateOrder>()
        let moment = Dates.Read(row[dateColumn], order).Moment
        where moment is not null
        select moment.Value.Local;

    [GeneratedRegex(@"[0-9]+(?:[,.'][0-9]{3})*")]
    private static partial Regex Number();

    [GeneratedRegex(
        """
            ^[-=*\#(\[\ ]*(?:
                (?: (?:grand\ |sub-?)?totals? | totaal | totale | summe | gesamt(?:summe)? | anzahl | headcount | trailer
                  | (?:row|record)\ count | number\ of | (?:report\ )?(?:generated|printed|exported|extracted)
                  | (?:report|run|created|prepared)\ (?:date|time|run|on|at|by) | end\ of\ (?:report|file|data|list)
                  | (?:company\ |strictly\ )?confidential | copyright | page\ [0-9]+
                ) (?:\z|[\ :=*)\]])
              | (?:count|sum|rows|records|employees)\ ?[:=]
              | [0-9][0-9,.]*\ (?:rows?|records?|employees?|workers?|people|persons?|items?)\b
            )
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex ReportWords();
}
