using System.Globalization;
using System.Text.RegularExpressions;
using Dtr.Core.Formats;

namespace Dtr.Settings;

internal static partial class Durations
{
    private const double ShortestSeconds = 0.001;
    private static readonly TimeSpan Longest = TimeSpan.FromDays(20);

    /// <summary>
    /// A positive duration with its unit. HOCON would take a bare number as milliseconds, which few people mean.
    /// </summary>
    /// <param name="name">The flag or setting that gave the text.</param>
    public static TimeSpan Parse(string name, string text)
    {
        if (SecondsIn(text) is { } seconds && seconds >= ShortestSeconds && seconds <= Longest.TotalSeconds)
        {
            return TimeSpan.FromSeconds(seconds);
        }

        throw new DtrException(
            $"{name}: {Text.Quote(text)} is not a duration from 1ms to 20d. Write it like 500ms, 30s or 5m."
        );
    }

    private static double? SecondsIn(string text)
    {
        var match = Form().Match(text);
        if (!match.Success)
        {
            return null;
        }

        var number = double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture);
        return number * SecondsPer(match.Groups["unit"].Value);
    }

    private static double? SecondsPer(string unit) =>
        unit switch
        {
            "ms" or "millis" or "millisecond" or "milliseconds" => 0.001,
            "s" or "second" or "seconds" => 1,
            "m" or "minute" or "minutes" => 60,
            "h" or "hour" or "hours" => 3600,
            "d" or "day" or "days" => 86_400,
            _ => null,
        };

    [GeneratedRegex(@"^\s*(?<number>[0-9]+(?:\.[0-9]+)?)\s*(?<unit>[a-z]+)\s*$")]
    private static partial Regex Form();
}
