using Dtr.Core.Formats;
using NodaTime;
using NodaTime.TimeZones;

namespace Dtr.Intake.Files;

internal static class Zones
{
    private static readonly Lazy<Dictionary<string, string>> IanaNames = new(LoadIanaNames);

    /// <summary>By its IANA or its Windows name, in any letter case.</summary>
    public static DateTimeZone? Find(string name) =>
        IanaNames.Value.TryGetValue(name.Trim(), out var id) ? DateTimeZoneProviders.Tzdb[id] : null;

    public static DateTimeZone Named(string name) =>
        Find(name) ?? throw new DtrException($"--time-zone: {Unknown(name)}.");

    public static string Unknown(string name) =>
        $"{Text.Quote(name)} is not a time zone; use a name like Europe/Berlin or UTC";

    /// <summary>
    /// A time that daylight saving repeats is its first occurrence, and one that it skips moves on by the gap.
    /// </summary>
    public static bool TryResolve(this DateTimeZone zone, DateTime local, out DateTimeOffset time)
    {
        var map = zone.MapLocal(LocalDateTime.FromDateTime(local));
        return Instants.TryAt(local, map.EarlyInterval.WallOffset.ToTimeSpan(), out time);
    }

    private static Dictionary<string, string> LoadIanaNames()
    {
        var names = DateTimeZoneProviders.Tzdb.Ids.ToDictionary(id => id, StringComparer.OrdinalIgnoreCase);
        foreach (var (windows, iana) in TzdbDateTimeZoneSource.Default.WindowsToTzdbIds)
        {
            names.TryAdd(windows, iana);
        }

        return names;
    }
}
