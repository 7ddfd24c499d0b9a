using System.Globalization;

namespace Dtr.Web.Console.Components;

/// <summary>The console's addresses that have a query. A parameter that is null is left out.</summary>
internal static class Links
{
    public static string People(string? words = null, string? show = null, string? after = null) =>
        "/people" + Parameter("q", words).Add(Parameter("show", show)).Add(Parameter("after", after));

    public static string Person(string subject) => "/person" + Parameter("id", subject);

    public static string Hold(string subject) => "/person/hold" + Parameter("id", subject);

    public static string Release(string subject) => "/person/release" + Parameter("id", subject);

    public static string Upcoming(int days, string after) => "/upcoming" + Days(days).Add(Parameter("after", after));

    public static string UpcomingCsv(int days) => "/upcoming.csv" + Days(days);

    public static string SignIn(string? returnTo) => "/sign-in" + Parameter("then", returnTo);

    /// <summary>The id of a record's row on a person's page.</summary>
    public static string RecordAnchor(int number) => string.Create(CultureInfo.InvariantCulture, $"record-{number}");

    private static QueryString Days(int days) => Parameter("days", days.ToString(CultureInfo.InvariantCulture));

    private static QueryString Parameter(string name, string? value) =>
        value is null ? QueryString.Empty : QueryString.Create(name, value);
}
