using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Web.Requests;

namespace Dtr.Web.Console.People;

internal static class PeopleLoader
{
    public static async Task<PeopleModel> LoadAsync(HttpContext context)
    {
        var query = new Query(context.Request);
        var words = query["q"];
        var show = query["show"];
        var search = FilterOf(show) with
        {
            Words = words ?? "",
            After = query["after"] ?? "",
            Limit = PeopleModel.PageSize,
        };

        var page = await context.Node().People.FindAsync(search, context.RequestAborted);
        return new PeopleModel(words, show, page.Items, page.Next);
    }

    private static PeopleQuery FilterOf(string? show) =>
        show switch
        {
            "access" => new PeopleQuery { Active = true },
            "no-access" => new PeopleQuery { Active = false },
            "held" => new PeopleQuery { Held = true },
            _ => new PeopleQuery { Status = Words.Parse<Status>(show) },
        };
}
