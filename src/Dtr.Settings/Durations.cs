using System.Globalization;
using System.Text.RegularExpressions;
using Dtr.Core.Formats;

namespace Dtr.Settings;

internal static partial class Durations
{
    private static readonly TimeSpan Longest = TimeSpan.FromDays(20);

    /// <summary>A positive duration with its unit. HOCON would take a bare number as milliseconds, which few people mean.</summary>
    public static TimeSpan Parse(string name, string text)
    {
        var match = Form().Match(text);
        var unitSeconds = match.Groups[2].Value switch
        {
            "ms" or "millis" or "millisecond" or "milliseconds" => 0.001,
            "s" or "second" or "seconds" => 1,
            "m" or "minute" or "minutes" => 60,
            "h" or "hour" or "hours" => 3600,
            "d" or "day" or "days" => 86_400,
            _ => 0,
        };
        var seconds = match.Success
            ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) * unitSeconds
            : 0;
        return seconds >= 0.001 && seconds <= Longest.TotalSeconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new DtrException(
                $"{name}: {Text.Quote(text)} is not a duration from 1ms to 20d. Write it like 500ms, 30s or 5m."
            );
    }

    [GeneratedRegex(@"^\s*([0-9]+(?:\.[0-9]+)?)\s*([a-z]+)\s*$")]
    private static partial Regex Form();
}
