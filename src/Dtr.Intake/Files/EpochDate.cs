using System.Globalization;

namespace Dtr.Intake.Files;

/// <summary>
/// <c>/Date(1740787200000)/</c>, as Windows PowerShell and OData write an instant. An offset inside it does not move
/// the instant.
/// </summary>
internal static class EpochDate
{
    private static readonly long LeastMilliseconds = DateTimeOffset.MinValue.ToUnixTimeMilliseconds();
    private static readonly long MostMilliseconds = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    public static bool TryParse(ReadOnlySpan<char> text, out DateTimeOffset time)
    {
        time = default;
        if (text is not ['/', 'D', 'a', 't', 'e', '(', .. var inside, ')', '/'])
        {
            return false;
        }

        var hasOffset = inside is [_, .., '+' or '-', _, _, _, _];
        var digits = hasOffset ? inside[..^"+0100".Length] : inside;
        if (!long.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var milliseconds))
        {
            return false;
        }

        if (milliseconds < LeastMilliseconds || milliseconds > MostMilliseconds)
        {
            return false;
        }

        time = DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);
        return true;
    }
}
