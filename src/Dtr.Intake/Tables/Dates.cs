using System.Globalization;
using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Intake.Files;

namespace Dtr.Intake.Tables;

internal enum DateOrder
{
    Mdy,
    Dmy,
}

/// <summary>A date, perhaps with a time of day and an offset.</summary>
internal readonly record struct Moment(DateTime Local, TimeSpan? Offset = null);

/// <summary>Dates as HR systems and spreadsheets write them.</summary>
internal static partial class Dates
{
    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;
    private static readonly HashSet<string> Blanks = new(
        [
            "",
            "NULL",
            "\\N",
            "N/A",
            "NaT",
            "None",
            "-",
            "0",
            "0000-00-00",
            "0000-00-00 00:00:00",
            "00000000",
            "00/00/0000",
            "00.00.0000",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    // The least and greatest dates of Oracle, SQL Server, Excel and .NET.
    private static readonly HashSet<DateTime> Placeholders =
    [
        new(4712, 12, 31),
        new(1753, 1, 1),
        new(1899, 12, 30),
        new(1899, 12, 31),
        new(1900, 1, 1),
        DateTime.MinValue,
    ];

    /// <summary>False if the text is not a date. True with null if it stands for no date.</summary>
    public static bool TryParse(string text, DateOrder order, out Moment? moment)
    {
        moment = null;
        if (Blanks.Contains(text))
        {
            return true;
        }

        if (Parse(text, order) is not { } parsed)
        {
            return false;
        }

        var isPlaceholder = parsed.Local.Year == 9999 || Placeholders.Contains(parsed.Local.Date);
        moment = isPlaceholder ? null : parsed;
        return isPlaceholder || parsed.Local.Year >= 1900;
    }

    public static bool LooksLikeOne(string text) =>
        text.Length >= 8 && (Parse(text, DateOrder.Mdy) ?? Parse(text, DateOrder.Dmy)) is not null;

    public static bool DependsOnOrder(string text) => Parse(text, DateOrder.Mdy) != Parse(text, DateOrder.Dmy);

    /// <summary>The order of day and month that all the values allow.</summary>
    /// <exception cref="DtrException">They allow both and it matters, or neither.</exception>
    public static DateOrder InferOrder(Table table, IEnumerable<Row> rows, IReadOnlyList<int> columns)
    {
        var (seen, monthFirst, dayFirst, either) = (
            new HashSet<string>(),
            default(string),
            default(string),
            default(string)
        );
        foreach (
            var (row, column) in rows.SelectMany(row => columns, (row, column) => (row, column))
                .Where(cell => seen.Add(cell.row[cell.column]))
        )
        {
            var asMdy = TryParse(row[column], DateOrder.Mdy, out var mdy) ? mdy : null;
            var asDmy = TryParse(row[column], DateOrder.Dmy, out var dmy) ? dmy : null;
            if (asMdy != asDmy)
            {
                ref var example = ref asDmy is null ? ref monthFirst : ref asMdy is null ? ref dayFirst : ref either;
                example ??= $"{Text.Quote(row[column])} (row {row.Number}, {table.Headers[column]})";
            }
        }

        return (monthFirst, dayFirst, either) switch
        {
            (not null, not null, _) => throw new DtrException(
                $"{table.File}: {monthFirst} has the month first, but {dayFirst} has the day first. Mend the file, or give --date-order mdy or dmy."
            ),
            (null, null, not null) => throw new DtrException(
                $"{table.File}: no date shows whether {either} has the day or the month first. Give --date-order mdy or dmy."
            ),
            _ => dayFirst is null ? DateOrder.Mdy : DateOrder.Dmy,
        };
    }

    private static Moment? Parse(string text, DateOrder order)
    {
        if (Instants.TryParse(text, out var local, out var offset))
        {
            return new(local, offset);
        }

        if (EpochDate.TryParse(text, out var instant))
        {
            return new(instant.UtcDateTime, TimeSpan.Zero);
        }

        if (Serial().IsMatch(text))
        {
            return new(DateTime.FromOADate(double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture)));
        }

        return
            Written().Match(text) is { Success: true } match
            && DayOf(match.Groups["a"].Value, match.Groups["b"].Value, match.Groups["c"].Value, order, text) is { } day
            && TimeOf(match) is { } time
            ? new(day + time)
            : null;
    }

    private static DateTime? DayOf(string a, string b, string c, DateOrder order, string text)
    {
        var (year, month, day) =
            char.IsAsciiLetter(a[0]) ? (c, a, b)
            : a.Length == 4 ? (a, b, c)
            : char.IsAsciiLetter(b[0]) || order == DateOrder.Dmy ? (c, b, a)
            : (c, a, b);

        // 25-03-01 may have its year at either end.
        var isUnclear = year.Length == 2 && a.Length == 2 && char.IsAsciiDigit(month[0]) && text[2] == '-';
        if (isUnclear || year.Length is not (2 or 4) || !int.TryParse(day, out var dayNumber))
        {
            return null;
        }

        var yearNumber = int.Parse(year, CultureInfo.InvariantCulture);
        yearNumber +=
            year.Length == 4 ? 0
            : yearNumber < 50 ? 2000
            : 1900;
        var monthNumber = int.TryParse(month, out var number)
            ? number
            : 1 + Array.FindIndex(Months, name => name.StartsWith(month, StringComparison.OrdinalIgnoreCase));
        return
            yearNumber >= 1
            && monthNumber is >= 1 and <= 12
            && dayNumber >= 1
            && dayNumber <= DateTime.DaysInMonth(yearNumber, monthNumber)
            ? new(yearNumber, monthNumber, dayNumber)
            : null;
    }

    private static TimeSpan? TimeOf(Match match)
    {
        var (hour, minute, second, half) = (
            Number("hour"),
            Number("minute"),
            Number("second"),
            match.Groups["half"].Value
        );
        return hour > (half is "" ? 23 : 12) || minute > 59 || second > 59
            ? null
            : new(half is "" ? hour : (hour % 12) + (half is "p" or "P" ? 12 : 0), minute, second);

        int Number(string group) => int.TryParse(match.Groups[group].Value, out var number) ? number : 0;
    }

    // 1927 to 2173, and Excel's numbers for the two usual ends of time.
    [GeneratedRegex(@"^(?:[1-9][0-9]{4}|1027428|2958465)(?:[.,][0-9]{1,12})?\z")]
    private static partial Regex Serial();

    [GeneratedRegex(
        """
            ^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\ )?
            (?: (?<a>[0-9]{4})(?<b>[0-9]{2})(?<c>[0-9]{2})
              | (?<a>[0-9]{4})-(?<b>[0-9]{2})-(?<c>[0-9]{2})(?:Z|[+-][0-9]{2}:[0-9]{2})
              | (?<a>[0-9]{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/.\ ]{1,2}(?<b>[0-9]{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/.,\ ]{1,2}(?<c>[0-9]{1,4}) )
            (?:[\ ,T]+(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(?::(?<second>[0-9]{2})(?:\.0+)?)?\s?(?:(?<half>[ap])m)?)?\z
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex Written();
}
