using System.Globalization;

namespace Dtr.Intake.Files;

/// <summary><c>/Date(1740787200000)/</c>, as Windows PowerShell and OData write an instant. An offset inside it does not move the instant.</summary>
internal static class EpochDate
{
    public static bool TryParse(ReadOnlySpan<char> text, out DateTimeOffset time)
    {
        time = default;
        if (text is not ['/', 'D', 'a', 't', 'e', '(', .. var inside, ')', '/'])
        {
            return false;
        }

        var digits = inside is [_, .., '+' or '-', _, _, _, _] ? inside[..^5] : inside;
        if (
            !long.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var milliseconds)
            || milliseconds < DateTimeOffset.MinValue.ToUnixTimeMilliseconds()
            || milliseconds > DateTimeOffset.MaxValue.ToUnixTimeMilliseconds()
        )
        {
            return false;
        }

        time = DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);
        return true;
    }
}
