using Dtr.Web.Access;
using Dtr.Web.Console.Overview;
using Dtr.Web.Console.People;
using Dtr.Web.Console.Person;
using Dtr.Web.Console.Rendering;
using Dtr.Web.Console.Sessions;
using Dtr.Web.Console.Upcoming;
using Dtr.Web.Requests;

namespace Dtr.Web.Console;

/// <summary>Each page has a folder, with a loader that asks the node, the model it fills, and the markup.</summary>
internal static class ConsoleRoutes
{
    public static void Map(WebApplication app, HttpSettings settings, TimeProvider clock)
    {
        app.MapAsset("/console.css", "console.css", "text/css; charset=utf-8");
        app.MapAsset("/console.js", "console.js", "text/javascript; charset=utf-8");
        app.MapAsset("/icon.svg", "icon.svg", "image/svg+xml");

        // A subject is in the query and not the path, since a browser rewrites a path that is only dots.
        Get("/", Permission.Read, context => OverviewAsync(context, clock.GetUtcNow()));
        Get("/people", Permission.Read, PeopleAsync);
        Get("/person", Permission.Read, context => PersonAsync(context, clock.GetUtcNow()));
        Post("/person/hold", Permission.Operate, HoldActions.HoldAsync);
        Post("/person/release", Permission.Operate, HoldActions.ReleaseAsync);
        Get("/upcoming", Permission.Read, context => UpcomingAsync(context, clock.GetUtcNow()));
        Get("/upcoming.csv", Permission.Read, context => UpcomingCsv.DownloadAsync(context, clock.GetUtcNow()));
        Get("/sign-in", Permission.None, context => Task.FromResult(SessionActions.ShowForm(context, settings)));
        Post("/sign-in", Permission.None, context => SessionActions.SignInAsync(context, settings));
        Post("/sign-out", Permission.None, SessionActions.SignOutAsync);

        void Get(string path, Permission permission, Func<HttpContext, Task<IResult>> answer) =>
            MapRoute(app, HttpMethods.Get, path, answer).RequirePermission(permission);

        void Post(string path, Permission permission, Func<HttpContext, Task<IResult>> answer) =>
            MapRoute(app, HttpMethods.Post, path, answer).RequirePermission(permission);
    }

    private static IEndpointConventionBuilder MapRoute(
        WebApplication app,
        string method,
        string path,
        Func<HttpContext, Task<IResult>> answer
    )
    {
        return app.MapMethods(path, [method], RespondAsync).WithMetadata(new Page());

        async Task RespondAsync(HttpContext context)
        {
            var result = await answer(context);
            await result.ExecuteAsync(context);
        }
    }

    private static async Task<IResult> OverviewAsync(HttpContext context, DateTimeOffset now) =>
        new PageResult<OverviewPage, OverviewModel>(await OverviewLoader.LoadAsync(context, now));

    private static async Task<IResult> PeopleAsync(HttpContext context) =>
        new PageResult<PeoplePage, PeopleModel>(await PeopleLoader.LoadAsync(context));

    private static async Task<IResult> PersonAsync(HttpContext context, DateTimeOffset now) =>
        new PageResult<PersonPage, PersonModel>(await PersonLoader.LoadAsync(context, now));

    private static async Task<IResult> UpcomingAsync(HttpContext context, DateTimeOffset now) =>
        new PageResult<UpcomingPage, UpcomingModel>(await UpcomingLoader.LoadAsync(context, now));

    /// <summary>Marks a route as the console's.</summary>
    internal sealed record Page;
}
