using System.Globalization;
using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Files;

namespace Dtr.Intake.Tables;

/// <summary>Dates as HR systems and spreadsheets write them.</summary>
internal static partial class Dates
{
    private const int EarliestYear = 1900;
    private const int PlaceholderYear = 9999;

    // 9999-12-31, whose last instants would round into the year 10000.
    private const int LastSerial = 2958465;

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
            "NaN",
            "None",
            "-",
            "0",
            "0000-00-00",
            "0000-00-00 00:00:00",
            "00000000",
            "00/00/00",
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

    // The years 4712, 9999 and 1900, as two digits read.
    private static readonly HashSet<DateTime> ShortPlaceholders =
    [
        new(2012, 12, 31),
        new(1999, 12, 31),
        new(2000, 1, 1),
    ];

    public static DateCell Read(string text, DateOrder order)
    {
        if (Blanks.Contains(text) || DayZero().IsMatch(text))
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
        var mayBePlaceholder = ShortPlaceholders.Contains(moment.Local.Date) && HasShortYear(text, order);
        return new DateCell(kind, moment) { MayBePlaceholder = mayBePlaceholder };
    }

    public static bool LooksLikeOne(string text) =>
        text.Length >= ShortestDateLength && (Parse(text, DateOrder.Mdy) ?? Parse(text, DateOrder.Dmy)) is not null;

    /// <summary>Whether it is a spreadsheet's count of days, like 45717.</summary>
    public static bool IsSerial(string text) => ExcelSerial().IsMatch(text);

    public static bool DependsOnOrder(string text)
    {
        var asDmy = Parse(text, DateOrder.Dmy);
        return asDmy != Parse(text, DateOrder.Mdy) || asDmy != Parse(text, DateOrder.Ymd);
    }

    public static bool HasMonthName(string text) =>
        Written().Match(text) is { Success: true } match
        && (IsName(match.Groups["first"].Value) || IsName(match.Groups["middle"].Value));

    private static bool IsName(string part) => part is [var first, ..] && char.IsAsciiLetter(first);

    private static bool HasShortYear(string text, DateOrder order) =>
        Written().Match(text) is { Success: true } match && PartsOf(match, order) is { Year.Length: 2 };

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
            return new Moment(DateTime.FromOADate(Math.Min(days, LastSerial)));
        }

        var match = Written().Match(text);
        if (match.Success && DayOf(PartsOf(match, order)) is { } day && TimeOf(match) is { } time)
        {
            return new Moment(day + time, OffsetOf(match));
        }

        return null;
    }

    private static DateTime? DayOf(DateParts? written)
    {
        if (
            written is not { Year.Length: 2 or 4 } parts
            || !int.TryParse(parts.Day, out var day)
            || parts.Day.Length > 2
        )
        {
            return null;
        }

        var year = YearOf(parts.Year);
        var month = MonthOf(parts.Month);
        var exists = year >= 1 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists ? new DateTime(year, month, day) : null;
    }

    // The order matters only where neither a month's name nor a year of four digits shows it.
    private static DateParts? PartsOf(Match match, DateOrder order)
    {
        if (match.Groups["digits"] is { Success: true } digits)
        {
            return PartsOfDigits(digits.Value, order);
        }

        var first = match.Groups["first"].Value;
        var middle = match.Groups["middle"].Value;
        var last = match.Groups["last"].Value;
        if (IsName(first))
        {
            return new DateParts(Year: last, Month: first, Day: middle);
        }

        if (first.Length == 4 || (order == DateOrder.Ymd && first.Length == 2 && last.Length <= 2))
        {
            return new DateParts(Year: first, Month: middle, Day: last);
        }

        return IsName(middle)
            ? new DateParts(Year: last, Month: middle, Day: first)
            : YearLast(first, middle, last, order);
    }

    // No year from 1900 to 2099 begins with a month's number, so 20250301 and 01032025 cannot be confused.
    private static DateParts? PartsOfDigits(string digits, DateOrder order)
    {
        var yearIsLast = digits[4..6] is "19" or "20" or "21" or "47" or "99";
        return yearIsLast
            ? YearLast(digits[..2], digits[2..4], digits[4..], order)
            : new DateParts(Year: digits[..4], Month: digits[4..6], Day: digits[6..]);
    }

    private static DateParts? YearLast(string first, string middle, string year, DateOrder order) =>
        order switch
        {
            DateOrder.Mdy => new DateParts(year, Month: first, Day: middle),
            DateOrder.Dmy => new DateParts(year, Month: middle, Day: first),
            _ => null,
        };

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

    private static TimeSpan? OffsetOf(Match match)
    {
        if (!match.Groups["offset"].Success)
        {
            return null;
        }

        var offset = new TimeSpan(NumberOf(match.Groups["offsetHours"]), NumberOf(match.Groups["offsetMinutes"]), 0);
        return match.Groups["offset"].Value[0] == '-' ? -offset : offset;
    }

    private static int NumberOf(Group group) => int.TryParse(group.ValueSpan, out var number) ? number : 0;

    // How Excel shows an empty date, which it holds as day 0.
    [GeneratedRegex(
        @"^(?:(?:0?1[-/.]0?0|0?0[-/.](?:0?1|Jan))[-/.](?:19)?00|1900[-/.]0?1[-/.]0?0)(?: (?:0?0|12):00(?::00)?(?: AM)?)?\z"
    )]
    private static partial Regex DayZero();

    // 1927 to 2173, and Excel's numbers for the two usual ends of time.
    [GeneratedRegex(@"^(?:[1-9][0-9]{4}|1027428|2958465)(?:[.,][0-9]{1,12})?\z")]
    private static partial Regex ExcelSerial();

    [GeneratedRegex(
        """
            ^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\ )?
            (?:
                # 20250301, 01032025
                (?<digits>[0-9]{8})

                # 01MAR2025
              | (?<first>[0-9]{1,2}) (?<middle>[a-z]{3}) (?<last>[0-9]{2}|[0-9]{4})

                # 2025年3月1日
              | (?<first>[0-9]{4})年 (?<middle>[0-9]{1,2})月 (?<last>[0-9]{1,2})日

                # 2025-05-14-07:00, whose offset is ignored
              | (?<first>[0-9]{4})-(?<middle>[0-9]{2})-(?<last>[0-9]{2}) (?:Z|[+-][0-9]{2}:[0-9]{2})

                # 3/1/2025, 20-Sep-19, March 1st, 2025
              | (?<first>[0-9]{1,4}|[a-z]{3,9}) (?:st|nd|rd|th)? [-/.\ ]{1,2}
                (?<middle>[0-9]{1,2}|[a-z]{3,9}) (?:st|nd|rd|th)? [-/.,\ ]{1,2}
                (?<last>[0-9]{1,4})
            )
            (?:
                (?:
                    # 17:30, 5:30:00 PM, 05.30.00.000000 PM, and SAS's :17:30:00
                    [\ ,T:]+ (?<hour>[0-9]{1,2})[:.](?<minute>[0-9]{2}) (?:[:.](?<second>[0-9]{2})(?:[.,:][0-9]{1,9})?)?
                    \s? (?:(?<half>[ap])\.?m\.?)?

                    # The rest of 20250301173000 and 20250301T173000
                  | (?(digits) T? (?<hour>[0-9]{2}) (?<minute>[0-9]{2}) (?<second>[0-9]{2}) | (?!))
                )
                (?: \ ? (?<offset> Z|UTC|GMT | [+-](?<offsetHours>[01][0-9]):?(?<offsetMinutes>[0-5][0-9])) )?
            )?\z
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex Written();

    private readonly record struct DateParts(string Year, string Month, string Day);
}
