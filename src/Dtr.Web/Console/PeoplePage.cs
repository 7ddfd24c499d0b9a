using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Web.Requests;
using static Dtr.Web.Console.Html;
using static Dtr.Web.Console.Layout;

namespace Dtr.Web.Console;

internal static class PeoplePage
{
    private const int PageSize = 50;

    public static Html HowToBegin =>
        $"Nobody is here yet. Load an HR export with <code>dtr import FILE</code>, or send records with <code>dtr send FILE</code>.";

    public static async Task<IResult> RenderAsync(HttpContext context)
    {
        var query = new Query(context.Request);
        var (words, show) = (query["q"], query["show"]);
        PeopleQuery asked = show switch
        {
            "access" => new() { Active = true },
            "no-access" => new() { Active = false },
            "held" => new() { Held = true },
            _ => Words.Parse<Status>(show) is { } status ? new() { Status = status } : new(),
        };
        asked = asked with { Words = words ?? "", After = query["after"] ?? "", Limit = PageSize };

        var page = await context.Node().People.FindAsync(asked, context.RequestAborted);
        var filters = Options(
            show,
            ("", "Everyone"),
            ("access", "Have access"),
            ("no-access", "No access"),
            ("held", "On hold"),
            ("suspended", "Suspended"),
            ("none", "Not started"),
            ("terminated", "Terminated")
        );
        var whenEmpty =
            words is null && show is null
                ? HowToBegin
                : Of($"""Nobody matches. Try fewer words, or <a href="/people">show everyone</a>.""");
        return Page(
            context,
            "People",
            $"""
            <h1>People</h1>
            <form class="controls" role="search">
              <label class="wide">Search <input type="search" name="q" value="{words}" placeholder="A name, an id, or department=Sales" maxlength="200"></label>
              <label>Show <select name="show">{filters}</select></label><button>Search</button>
            </form>
            <section class="card">{Table(
                page.Items,
                ["Person", "Access", "Attributes", "Next"],
                Row,
                whenEmpty
            )}</section>
            {If(
                page.Next is not null,
                $"<p><a href=\"{Link("/people", ("q", words), ("show", show), ("after", page.Next))}\" rel=\"next\">The next {PageSize} →</a></p>"
            )}
            """
        );
    }

    private static Html Row(SubjectState person) =>
        $"""
            <tr><td>{Person(person.Subject, person.Attributes)}</td><td>{Layout.Access(person.State)}</td>
            <td class="faint">{string.Join(
                " · ",
                person.Attributes.Where(pair =>
                    pair.Key is not ("displayName" or "name" or "givenName" or "familyName")
                ).Take(3).Select(pair => pair.Value is { Length: > 60 } ? $"{pair.Value[..60]}…" : pair.Value)
            )}</td>
            <td>{(
                person.Scheduled is [var next, ..] ? Of($"{Name(next.Operation)}, {Time(next.EffectiveAt)}") : None
            )}</td></tr>
            """;
}
