using System.Globalization;

namespace Dtr.Web.Console.Components;

/// <summary>Values as the console writes them.</summary>
internal static class Display
{
    public static string Time(DateTimeOffset time) =>
        Utc(time, time.Second == 0 ? "d MMM yyyy, HH:mm 'UTC'" : "d MMM yyyy, HH:mm:ss 'UTC'");

    public static string Utc(DateTimeOffset time, string format) =>
        time.UtcDateTime.ToString(format, CultureInfo.InvariantCulture);

    public static string Number(long number) => number.ToString("N0", CultureInfo.InvariantCulture);

    public static string Name(Operation operation) => operation == Operation.Terminate ? "Exit" : operation.ToString();
}
