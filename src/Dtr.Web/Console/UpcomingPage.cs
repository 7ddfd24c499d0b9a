using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Web.Requests;
using static Dtr.Web.Console.Html;
using static Dtr.Web.Console.Layout;

namespace Dtr.Web.Console;

internal static partial class UpcomingPage
{
    private const int PageSize = 300;

    public static async Task<IResult> RenderAsync(HttpContext context, DateTimeOffset now)
    {
        var (after, days) = (new Query(context.Request)["after"], DaysOf(context));
        var page = await context
            .Node()
            .Feed.GetUpcomingWithEffectsAsync(new(now.AddDays(days), after, PageSize), context.RequestAborted);
        var span = days.ToString(CultureInfo.InvariantCulture);
        return Page(
            context,
            "Upcoming",
            $"""
            <h1>Upcoming joiners and leavers</h1>
            <form class="controls">
              <label>Look ahead <select name="days">{Options(
                span,
                ("7", "7 days"),
                ("30", "30 days"),
                ("90", "90 days"),
                ("365", "A year"),
                ("36500", "Everything")
            )}</select></label>
              <button>Show</button><a class="button quiet" href="{Link(
                "/upcoming.csv",
                ("days", span)
            )}" download>Download CSV</a>
            </form>
            {Each(page.Items.GroupBy(upcoming => upcoming.Action.EffectiveAt.UtcDateTime.Date), Day)}
            {If(
                page.Items.Count == 0,
                $"<p class=\"card empty\">Nothing is scheduled in this time. Look further ahead, or send a record that is dated in the future.</p>"
            )}
            {If(
                page.Next is not null,
                $"<p><a href=\"{Link("/upcoming", ("days", span), ("after", page.Next))}\" rel=\"next\">The next {PageSize} →</a></p>"
            )}
            """
        );
    }

    public static async Task<IResult> DownloadAsync(HttpContext context, DateTimeOffset now)
    {
        var until = now.AddDays(DaysOf(context));
        var page = await context
            .Node()
            .Feed.GetUpcomingWithEffectsAsync(new(until, null, 1000), context.RequestAborted);
        return Results.Stream(
            async body =>
            {
                await using var csv = new StreamWriter(body, Encoding.UTF8, leaveOpen: true) { NewLine = "\r\n" };
                await csv.WriteLineAsync("effectiveAt,subject,name,department,operation,access,engagement,factId");
                for (
                    ;
                    ;
                    page = await context
                            .Node()
                            .Feed.GetUpcomingWithEffectsAsync(new(until, page.Next, 1000), context.RequestAborted)
                )
                {
                    await csv.WriteAsync(
                        string.Concat(
                            page.Items.Select(upcoming =>
                                string.Join(',', Cells(upcoming).Select(Quoted)) + csv.NewLine
                            )
                        )
                    );
                    if (page.Next is null)
                    {
                        return;
                    }
                }
            },
            "text/csv; charset=utf-8",
            "upcoming.csv"
        );
    }

    /// <summary>An apostrophe keeps a cell from being a formula, wherever a spreadsheet with another delimiter might begin one.</summary>
    public static string Quoted(string? cell) =>
        $"\"{FormulaStart().Replace(cell ?? "", "'").Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private static int DaysOf(HttpContext context) =>
        int.TryParse(new Query(context.Request)["days"], CultureInfo.InvariantCulture, out var days)
            ? Math.Clamp(days, 1, 36_500)
            : 30;

    private static string?[] Cells(UpcomingAction upcoming) =>
        [
            Instants.Format(upcoming.Action.EffectiveAt),
            upcoming.Action.Subject,
            NameOf(upcoming.State.Attributes),
            upcoming.State.Attributes["department"],
            upcoming.Action.Operation.Word(),
            upcoming.HadAccess == upcoming.State.Active ? "unchanged"
            : upcoming.HadAccess ? "loses"
            : "gains",
            upcoming.Action.Engagement,
            upcoming.Action.FactId,
        ];

    private static Html Day(IGrouping<DateTime, UpcomingAction> day)
    {
        var people = day.DistinctBy(upcoming => (upcoming.Action.Subject, upcoming.Action.EffectiveAt)).ToList();
        var (gain, lose) = (
            people.Count(upcoming => upcoming is { HadAccess: false, State.Active: true }),
            people.Count(upcoming => upcoming is { HadAccess: true, State.Active: false })
        );
        return $"""
            <section class="card day"><h2>{day.Key:dddd d MMMM yyyy} <span class="faint">{gain} gaining access, {lose} losing it</span></h2>
            {Table([.. day], ["Time", "Who", "Department", "Action", "Effect"], Row, None)}</section>
            """;

        static Html Row(UpcomingAction upcoming) =>
            $"""
                <tr><td>{upcoming.Action.EffectiveAt.UtcDateTime:HH:mm} UTC</td><td>{Person(
                    upcoming.Action.Subject,
                    upcoming.State.Attributes
                )}</td>
                <td>{upcoming.State.Attributes["department"]}</td><td>{Name(
                    upcoming.Action.Operation
                )} <span class="faint">{upcoming.Action.Engagement}</span></td><td>{Effect(upcoming)}</td></tr>
                """;
    }

    [GeneratedRegex("""(?<=^|[,;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")]
    private static partial Regex FormulaStart();
}
