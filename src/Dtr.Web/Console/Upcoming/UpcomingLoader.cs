using System.Globalization;
using Dtr.Core.Subjects;
using Dtr.Web.Requests;

namespace Dtr.Web.Console.Upcoming;

internal static class UpcomingLoader
{
    private const int DefaultDays = 30;
    private const int MostDays = 36_500;

    public static async Task<UpcomingModel> LoadAsync(HttpContext context, DateTimeOffset now)
    {
        var after = new Query(context.Request)["after"];
        var daysAhead = DaysAhead(context.Request);
        var query = new UpcomingQuery(now.AddDays(daysAhead), after, UpcomingModel.PageSize);
        var page = await context.Node().Feed.GetUpcomingWithEffectsAsync(query, context.RequestAborted);

        var days = page.Items.Select(UpcomingRow.Of).GroupBy(row => row.Action.EffectiveAt.UtcDateTime.Date);
        return new UpcomingModel(daysAhead, [.. days.Select(DayOf)], page.Next);
    }

    public static int DaysAhead(HttpRequest request) =>
        int.TryParse(new Query(request)["days"], CultureInfo.InvariantCulture, out var days)
            ? Math.Clamp(days, 1, MostDays)
            : DefaultDays;

    private static UpcomingDay DayOf(IGrouping<DateTime, UpcomingRow> day)
    {
        // Several actions for one person at one instant change their access once.
        var effects = day.DistinctBy(row => (row.Action.Subject, row.Action.EffectiveAt)).ToList();
        return new UpcomingDay(
            new DateTimeOffset(day.Key, TimeSpan.Zero),
            [.. day],
            Gaining: effects.Count(row => row.Effect == AccessEffect.Gains),
            Losing: effects.Count(row => row.Effect == AccessEffect.Loses)
        );
    }
}
