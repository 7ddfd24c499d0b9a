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

    private const int MostFilledCells = 3;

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

    public static bool HasReportWords(Row row) => ReportWords().IsMatch(LabelOf(row));

    /// <summary>A total, a ruled line or a page's footer, which gives itself away wherever it stands.</summary>
    public bool IsTotal(Row row)
    {
        if (IsRuledLine(row) || IsSubtotal(row))
        {
            return true;
        }

        var subject = row[subjectColumn];
        if (subject is not "")
        {
            return ReportWords().IsMatch(subject);
        }

        return HasReportWords(row) && (!HasDate(row) || HasDateOfExport(row));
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

    private static bool IsCount(string cell) => !cell.AsSpan().ContainsAnyExceptInRange('0', '9');

    // Database clients draw one under the header.
    private bool IsRuledLine(Row row) =>
        row[dateColumn] is ['-' or '=', _, _, ..]
        && Array.TrueForAll(row.Cells, cell => !cell.AsSpan().ContainsAnyExcept('-', '='));

    // As in "Sales Count,12". The count may stand under the ids, but is less than the row's own number.
    private bool IsSubtotal(Row row)
    {
        if (row[dateColumn] is not "" || row.Cells.Count(cell => cell is not "") > MostFilledCells)
        {
            return false;
        }

        var label = LabelOf(row);
        var subject = row[subjectColumn];
        var isCount = int.TryParse(subject, CultureInfo.InvariantCulture, out var count) && count < row.Number;
        return (subject is "" || subject == label || isCount) && SubtotalWords().IsMatch(label);
    }

    // Without such words, it takes text that is plainly unlike every id before it.
    private bool IsFooter(List<Row> rows, int index)
    {
        var row = rows[index];
        var label = LabelOf(row);
        var subject = row[subjectColumn];
        var filled = row.Cells.Count(cell => cell is not "");
        var earlier = rows.Take(index);
        var hasClosingWords = ClosingWords().IsMatch(label) && index > 0 && MayBeLabel(label, earlier);
        if (subject == label && (label.EndsWith(':') || (hasClosingWords && filled <= MostFilledCells)))
        {
            return true;
        }

        var isPersonLike = HasDate(row) && !HasDateOfExport(row);
        if (isPersonLike)
        {
            return false;
        }

        if (subject != label)
        {
            return IsCount(subject) && filled <= MostFilledCells && (HasReportWords(row) || label.EndsWith(':'));
        }

        if (Ids.FaultOf(label) is not null && filled > 1)
        {
            return false;
        }

        var isSentence = label.Contains(' ') && !HasId(earlier, id => id.Contains(' '));
        var isWord = filled == 1 && label.Length >= 4 && !HasDigit(label) && MayBeLabel(label, earlier);
        return index > 0 && ((isSentence && filled <= MostFilledCells) || isWord);
    }

    // A word may be a user name or the start of an id, unless every id has a digit and none begins with it.
    private bool MayBeLabel(string word, IEnumerable<Row> earlier) =>
        !HasId(earlier, id => !HasDigit(id) || id.StartsWith(word, StringComparison.Ordinal));

    // The date is read last, since that is slow.
    private bool HasId(IEnumerable<Row> rows, Func<string, bool> fits) =>
        rows.Any(row => fits(row[subjectColumn]) && Ids.FaultOf(row[subjectColumn]) is null && HasDate(row));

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

    [GeneratedRegex(
        @"^sub-?totals?\b|(?:^| )(?:(?:sub-?)?totals?|count):?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex SubtotalWords();

    [GeneratedRegex(
        """
            ^(?: t | trl | trlr | eof | end | footer | date | datum | timestamp | stand | stichtag | erstellt(?:\ am)?
               | (?:[a-z]+\ )?as\ (?:of|at)(?:\ date)? | (?:last\ )?(?:updated|refreshed|modified|run)
               | (?:export|extract|snapshot|file|print|druck)[_\ ]?(?:date|time|datum)
            )\z
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex ClosingWords();
}
