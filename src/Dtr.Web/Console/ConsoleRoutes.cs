using Dtr.Actors.Subjects;
using Dtr.Client;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Api;
using Dtr.Web.Requests;

namespace Dtr.Web.Console;

internal static class ConsoleRoutes
{
    public static void Map(WebApplication app, HttpSettings settings, TimeProvider clock)
    {
        app.MapAsset("/console.css", "console.css", "text/css; charset=utf-8");
        app.MapAsset("/console.js", "console.js", "text/javascript; charset=utf-8");
        app.MapAsset("/icon.svg", "icon.svg", "image/svg+xml");

        // A subject is in the query and not the path, since a browser rewrites a path that is only dots.
        Route("GET", "/", Permission.Read, context => OverviewPage.RenderAsync(context, clock.GetUtcNow()));
        Route("GET", "/people", Permission.Read, PeoplePage.RenderAsync);
        Route("GET", "/person", Permission.Read, context => PersonPage.RenderAsync(context, clock.GetUtcNow()));
        Route("POST", "/person/hold", Permission.Operate, context =>
            SetHoldAsync(context, (client, subject, form) =>
                client.HoldAsync(subject, context.CallerName(), form["reason"].ToString(), context.RequestAborted)
            )
        );
        Route("POST", "/person/release", Permission.Operate, context =>
            SetHoldAsync(context, (client, subject, form) =>
                client.ReleaseAsync(subject, context.CallerName(), form["reason"].ToString(), context.RequestAborted)
            )
        );
        Route("GET", "/upcoming", Permission.Read, context => UpcomingPage.RenderAsync(context, clock.GetUtcNow()));
        Route("GET", "/upcoming.csv", Permission.Read, context =>
            UpcomingPage.DownloadAsync(context, clock.GetUtcNow())
        );
        Route("GET", "/sign-in", Permission.None, context =>
            Task.FromResult(settings.Tokens.Count == 0 ? Results.Redirect("/") : SignInPage(context, null))
        );
        Route("POST", "/sign-in", Permission.None, context => SignInAsync(context, settings));
        Route("POST", "/sign-out", Permission.None, SignOutAsync);

        void Route(string method, string path, Permission permission, Func<HttpContext, Task<IResult>> render) =>
            app.MapMethods(path, [method], async context => await (await render(context)).ExecuteAsync(context))
                .RequirePermission(permission)
                .WithMetadata(new Page());
    }

    private static async Task<IResult> SetHoldAsync(
        HttpContext context,
        Func<SubjectCommands, string, IFormCollection, Task<HoldResult?>> set
    )
    {
        var subject = new Query(context.Request)["id"] ?? "";
        _ = await set(context.Node().Commands, subject, await AntiForgery.ReadFormAsync(context))
            ?? throw new NoSuchSubjectException(subject);
        return Results.Redirect(Layout.Link("/person", ("id", subject)));
    }

    private static async Task<IResult> SignInAsync(HttpContext context, HttpSettings settings)
    {
        var token = settings.FindToken((await AntiForgery.ReadFormAsync(context))["token"].ToString().Trim());
        if (token is null or { Role: Role.Ingest })
        {
            return SignInPage(
                context,
                token is null
                    ? "That is not one of this node's tokens."
                    : "That token may only submit records. Use a reader's or an operator's."
            );
        }

        ConsoleSession.Begin(context, token);
        var then = new Query(context.Request)["then"];
        return Results.Redirect(
            then is ['/', not ('/' or '\\'), ..] && !then.AsSpan().ContainsAnyExceptInRange('!', '~') ? then : "/"
        );
    }

    private static async Task<IResult> SignOutAsync(HttpContext context)
    {
        await AntiForgery.ReadFormAsync(context);
        ConsoleSession.End(context);
        return Results.Redirect("/sign-in");
    }

    private static IResult SignInPage(HttpContext context, string? fault) =>
        Layout.Page(
            context,
            "Sign in",
            $"""
            <form method="post" class="card narrow">
              <h1>Sign in</h1>{Layout.Proof(context)}<input hidden autocomplete="username" value="dtr">
              <p class="faint">Use a reader's or an operator's token. They are set under <code>dtr.http.tokens</code>.</p>
              {Html.If(fault is not null, $"<p role=\"alert\">{Layout.Badge("bad", "✕", "Not signed in")} {fault}</p>")}
              <div class="controls"><label class="wide">Token <input type="password" name="token" required autofocus autocomplete="current-password"></label><button>Sign in</button></div>
            </form>
            """,
            fault is null ? 200 : 403
        );

    /// <summary>Marks a route as the console's.</summary>
    internal sealed record Page;
}
