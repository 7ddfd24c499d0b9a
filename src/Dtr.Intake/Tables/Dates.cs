using System.Globalization;
using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Intake.Files;

namespace Dtr.Intake.Tables;

/// <summary>Dates as HR systems and spreadsheets write them.</summary>
internal static partial class Dates
{
    private const int EarliestYear = 1900;
    private const int PlaceholderYear = 9999;

    // Two-digit years are 1950 to 2049.
    private const int FirstYearOfLastCentury = 50;

    // As in 20250301 or 3/1/2025. Shorter text in a header is more likely a name or a number.
    private const int ShortestDateLength = 8;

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

    public static DateCell Read(string text, DateOrder order)
    {
        if (Blanks.Contains(text))
        {
            return new DateCell(DateCellKind.Blank);
        }

        if (Parse(text, order) is not { } moment)
        {
            return new DateCell(DateCellKind.Invalid);
        }

        if (moment.Local.Year == PlaceholderYear || Placeholders.Contains(moment.Local.Date))
        {
            return new DateCell(DateCellKind.Blank);
        }

        var kind = moment.Local.Year < EarliestYear ? DateCellKind.TooEarly : DateCellKind.Date;
        return new DateCell(kind, moment);
    }

    public static bool LooksLikeOne(string text) =>
        text.Length >= ShortestDateLength && (Parse(text, DateOrder.Mdy) ?? Parse(text, DateOrder.Dmy)) is not null;

    public static bool DependsOnOrder(string text) => Parse(text, DateOrder.Mdy) != Parse(text, DateOrder.Dmy);

    private static Moment? Parse(string text, DateOrder order)
    {
        if (Instants.TryParse(text, out var local, out var offset))
        {
            return new Moment(local, offset);
        }

        if (EpochDate.TryParse(text, out var instant))
        {
            return new Moment(instant.UtcDateTime, TimeSpan.Zero);
        }

        if (ExcelSerial().IsMatch(text))
        {
            var days = double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture);
            return new Moment(DateTime.FromOADate(days));
        }

        var match = Written().Match(text);
        if (match.Success && DayOf(match, order) is { } day && TimeOf(match) is { } time)
        {
            return new Moment(day + time);
        }

        return null;
    }

    private static DateTime? DayOf(Match match, DateOrder order)
    {
        var parts = PartsOf(match, order);

        // 25-03-01 may have its year at either end.
        var isUnclear =
            parts.Year.Length == 2
            && match.Groups["first"].Length == 2
            && char.IsAsciiDigit(parts.Month[0])
            && match.ValueSpan[2] == '-';
        if (isUnclear || parts.Year.Length is not (2 or 4) || !int.TryParse(parts.Day, out var day))
        {
            return null;
        }

        var year = YearOf(parts.Year);
        var month = MonthOf(parts.Month);
        var exists = year >= 1 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists ? new DateTime(year, month, day) : null;
    }

    // The order matters only where neither a month's name nor a leading year shows it.
    private static DateParts PartsOf(Match match, DateOrder order)
    {
        var first = match.Groups["first"].Value;
        var middle = match.Groups["middle"].Value;
        var last = match.Groups["last"].Value;
        if (char.IsAsciiLetter(first[0]))
        {
            return new DateParts(Year: last, Month: first, Day: middle);
        }

        if (first.Length == 4)
        {
            return new DateParts(Year: first, Month: middle, Day: last);
        }

        return char.IsAsciiLetter(middle[0]) || order == DateOrder.Dmy
            ? new DateParts(Year: last, Month: middle, Day: first)
            : new DateParts(Year: last, Month: first, Day: middle);
    }

    private static int YearOf(string digits)
    {
        var year = int.Parse(digits, CultureInfo.InvariantCulture);
        if (digits.Length == 4)
        {
            return year;
        }

        return year < FirstYearOfLastCentury ? 2000 + year : 1900 + year;
    }

    /// <summary>From its number, or the start of its English name. Zero if it is neither.</summary>
    private static int MonthOf(string text) =>
        int.TryParse(text, out var number)
            ? number
            : 1 + Array.FindIndex(Months, name => name.StartsWith(text, StringComparison.OrdinalIgnoreCase));

    /// <summary>Midnight if no time is written, and null if the one that is written does not exist.</summary>
    private static TimeSpan? TimeOf(Match match)
    {
        var hour = NumberOf(match.Groups["hour"]);
        var minute = NumberOf(match.Groups["minute"]);
        var second = NumberOf(match.Groups["second"]);
        var half = match.Groups["half"];
        var lastHour = half.Success ? 12 : 23;
        if (hour > lastHour || minute > 59 || second > 59)
        {
            return null;
        }

        if (half.Success)
        {
            var isAfternoon = half.Value is "p" or "P";
            hour = (hour % 12) + (isAfternoon ? 12 : 0);
        }

        return new TimeSpan(hour, minute, second);
    }

    private static int NumberOf(Group group) => int.TryParse(group.ValueSpan, out var number) ? number : 0;

    // 1927 to 2173, and Excel's numbers for the two usual ends of time.
    [GeneratedRegex(@"^(?:[1-9][0-9]{4}|1027428|2958465)(?:[.,][0-9]{1,12})?\z")]
    private static partial Regex ExcelSerial();

    [GeneratedRegex(
        """
            ^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\ )?
            (?:
                # 20250301
                (?<first>[0-9]{4}) (?<middle>[0-9]{2}) (?<last>[0-9]{2})

                # 2025-05-14-07:00, whose offset is ignored
              | (?<first>[0-9]{4})-(?<middle>[0-9]{2})-(?<last>[0-9]{2}) (?:Z|[+-][0-9]{2}:[0-9]{2})

                # 3/1/2025, 20-Sep-19, March 1st, 2025
              | (?<first>[0-9]{1,4}|[a-z]{3,9}) (?:st|nd|rd|th)? [-/.\ ]{1,2}
                (?<middle>[0-9]{1,2}|[a-z]{3,9}) (?:st|nd|rd|th)? [-/.,\ ]{1,2}
                (?<last>[0-9]{1,4})
            )
            (?:
                # 17:30, 5:30:00 PM
                [\ ,T]+ (?<hour>[0-9]{1,2}):(?<minute>[0-9]{2}) (?::(?<second>[0-9]{2})(?:\.0+)?)?
                \s? (?:(?<half>[ap])m)?
            )?\z
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex Written();

    private readonly record struct DateParts(string Year, string Month, string Day);
}
