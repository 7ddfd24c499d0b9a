using System.Globalization;

namespace Dtr.Core.Formats;

/// <summary>RFC 3339 times, kept to 100 ns.</summary>
internal static class Instants
{
    public static DateTimeOffset FromTicks(long utcTicks) => new(utcTicks, TimeSpan.Zero);

    public static string Format(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);

    /// <summary>For people: UTC, to the second.</summary>
    public static string Readable(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    /// <summary>
    /// A time with an offset, or a bare date as its midnight in UTC. For questions, never for records.
    /// </summary>
    public static DateTimeOffset ParseQuestion(string name, string text)
    {
        text = text.Trim();
        return
            TryParse(text, out var local, out var offset)
            && (offset is not null || text.Length == 10)
            && TryAt(local, offset ?? TimeSpan.Zero, out var time)
            ? time
            : throw new DtrException(
                $"{name}: {Text.Quote(text)} is not a time. "
                    + "Write 2027-03-01T09:00:00+01:00, or 2027-03-01 for midnight UTC."
            );
    }

    public static bool TryAt(DateTime local, TimeSpan offset, out DateTimeOffset time)
    {
        var ticks = local.Ticks - offset.Ticks;
        var inRange = ticks >= 0 && ticks <= DateTime.MaxValue.Ticks;
        time = inRange ? FromTicks(ticks) : default;
        return inRange;
    }

    /// <summary>Reads <c>yyyy-MM-dd</c>, then perhaps a time of day, then perhaps an offset.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out DateTime local, out TimeSpan? offset)
    {
        local = default;
        offset = null;
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, ..])
        {
            return false;
        }

        var year = Digits(text[..4]);
        var month = Digits(text[5..7]);
        var day = Digits(text[8..10]);
        if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return false;
        }

        local = new(year, month, day);
        if (text.Length == 10)
        {
            return true;
        }

        var rest = text[10..];
        if (!TryTakeTimeOfDay(ref rest, out var ticks) || local.Ticks + ticks > DateTime.MaxValue.Ticks)
        {
            return false;
        }

        local = local.AddTicks(ticks);
        offset = Offset(rest.TrimStart(' '));
        return rest.IsEmpty || offset is not null;
    }

    private static bool TryTakeTimeOfDay(ref ReadOnlySpan<char> text, out long ticks)
    {
        ticks = 0;
        if (text is not ['T' or 't' or ' ', _, _, ':', _, _, ..])
        {
            return false;
        }

        var hasSeconds = text is [_, _, _, _, _, _, ':', _, _, ..];
        var hour = Digits(text[1..3]);
        var minute = Digits(text[4..6]);
        var second = hasSeconds ? Digits(text[7..9]) : 0;
        text = text[(hasSeconds ? 9 : 6)..];
        ticks = ((hour * 3600L) + (minute * 60) + second) * TimeSpan.TicksPerSecond;
        if (hasSeconds && text is ['.', >= '0' and <= '9', ..])
        {
            text = text[1..];
            for (var unit = TimeSpan.TicksPerSecond / 10; text is [>= '0' and <= '9', ..]; unit /= 10)
            {
                ticks += (text[0] - '0') * unit;
                text = text[1..];
            }
        }

        // Second 60 is RFC 3339's leap second. It becomes the start of the next minute.
        return hour is >= 0 and < 24 && minute is >= 0 and < 60 && second is >= 0 and <= 60;
    }

    private static TimeSpan? Offset(ReadOnlySpan<char> text)
    {
        if (text is "Z" or "z" or "UTC")
        {
            return TimeSpan.Zero;
        }

        var (hours, minutes) = text switch
        {
            ['+' or '-', _, _] => (Digits(text[1..]), 0),
            ['+' or '-', _, _, _, _] or ['+' or '-', _, _, ':', _, _] => (Digits(text[1..3]), Digits(text[^2..])),
            _ => (-1, -1),
        };
        return hours is >= 0 and < 24 && minutes is >= 0 and < 60
            ? TimeSpan.FromMinutes((text[0] == '-' ? -1 : 1) * ((hours * 60) + minutes))
            : null;
    }

    private static int Digits(ReadOnlySpan<char> text)
    {
        var value = 0;
        foreach (var digit in text)
        {
            if (!char.IsAsciiDigit(digit))
            {
                return -1;
            }

            value = (value * 10) + (digit - '0');
        }

        return value;
    }
}
