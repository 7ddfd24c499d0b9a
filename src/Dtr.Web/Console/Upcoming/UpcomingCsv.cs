using System.Text;
using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Web.Console.Components;
using Dtr.Web.Requests;

namespace Dtr.Web.Console.Upcoming;

/// <summary>All upcoming actions, as a file for a spreadsheet.</summary>
internal static partial class UpcomingCsv
{
    private const int PageSize = 1000;
    private const string Header = "effectiveAt,subject,name,department,operation,access,engagement,factId";
    private const string LineEnd = "\r\n";

    public static async Task<IResult> DownloadAsync(HttpContext context, DateTimeOffset now)
    {
        var until = now.AddDays(UpcomingLoader.DaysAhead(context.Request));

        // This is read before the download begins, while a failure can still be shown as a page.
        var firstPage = await ReadPageAsync(after: null);
        return Results.Stream(WriteAsync, "text/csv; charset=utf-8", "upcoming.csv");

        Task<Page<UpcomingAction>> ReadPageAsync(string? after)
        {
            var query = new UpcomingQuery(until, after, PageSize);
            return context.Node().Feed.GetUpcomingWithEffectsAsync(query, context.RequestAborted);
        }

        async Task WriteAsync(Stream body)
        {
            await using var csv = new StreamWriter(body, Encoding.UTF8, leaveOpen: true);
            await csv.WriteAsync(Header + LineEnd);

            var page = firstPage;
            await csv.WriteAsync(Lines(page));
            while (page.Next is not null)
            {
                page = await ReadPageAsync(page.Next);
                await csv.WriteAsync(Lines(page));
            }
        }
    }

    /// <summary>
    /// An apostrophe keeps a cell from being a formula, wherever a spreadsheet with another delimiter might begin one.
    /// Control and bidirectional characters are spelled out.
    /// </summary>
    public static string Quoted(string? cell)
    {
        var harmless = FormulaStart().Replace(Text.Printable(cell ?? ""), "'");
        var escaped = harmless.Replace("\"", "\"\"", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }

    private static string Lines(Page<UpcomingAction> page) =>
        string.Concat(page.Items.Select(UpcomingRow.Of).Select(Line));

    private static string Line(UpcomingRow row)
    {
        string?[] cells =
        [
            Instants.Format(row.Action.EffectiveAt),
            row.Action.Subject,
            PersonName.Of(row.Attributes),
            row.Department,
            row.Action.Operation.Word(),
            row.Effect.Word(),
            row.Action.Engagement,
            row.Action.FactId,
        ];
        return string.Join(',', cells.Select(Quoted)) + LineEnd;
    }

    [GeneratedRegex("""(?<=^|[,;])(?=[\s"]*[=+\-@＝＋－＠])""")]
    private static partial Regex FormulaStart();
}
