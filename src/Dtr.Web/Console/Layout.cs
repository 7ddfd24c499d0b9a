using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using static Dtr.Web.Console.Html;

namespace Dtr.Web.Console;

/// <summary>The frame of every page, and the parts that pages share.</summary>
internal static class Layout
{
    private static readonly (string Path, string Name)[] Sections =
    [
        ("/", "Overview"),
        ("/people", "People"),
        ("/upcoming", "Upcoming"),
    ];

    public static IResult Page(HttpContext context, string title, Html main, int status = 200)
    {
        var caller = context.Caller();
        var links = Each(Sections, section =>
            $"""<a href="{section.Path}"{If(context.Request.Path == section.Path, $" aria-current=\"page\"")}>{section.Name}</a>"""
        );
        var account = caller is { IsSignedIn: true }
            ? Of(
                $"""<form method="post" action="/sign-out">{Proof(context)}<span>{caller.Name} ({caller.Role.Word()})</span> <button class="quiet">Sign out</button></form>"""
            )
            : None;
        return Results.Content(
            Of(
                    $"""
                    <!doctype html>
                    <html lang="en">
                    <head>
                    <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
                    <title>{title} · DTR</title>
                    <link rel="icon" href="/icon.svg"><link rel="stylesheet" href="/console.css"><script src="/console.js" defer></script>
                    </head>
                    <body>
                    <a class="skip" href="#main">Skip to the content</a>
                    <header><div><a class="brand" href="/">DTR</a>{If(
                        caller is not null,
                        $"<nav aria-label=\"Sections\">{links}</nav>"
                    )}{account}</div></header>
                    <p id="stale" role="status" hidden>The node is not answering, or you are signed out. What you see may be out of date.</p>
                    <main id="main">{main}</main>
                    </body>
                    </html>
                    """
                )
                .ToString(),
            "text/html; charset=utf-8",
            statusCode: status
        );
    }

    public static string Link(string path, params (string Name, string? Value)[] parameters) =>
        path
        + QueryString.Create(
            parameters
                .Where(parameter => parameter.Value is not null)
                .Select(parameter => KeyValuePair.Create(parameter.Name, parameter.Value))
        );

    public static Html Proof(HttpContext context) =>
        $"""<input type="hidden" name="{AntiForgery.ProofField}" value="{AntiForgery.IssueProof(context)}">""";

    public static Html Time(DateTimeOffset time) =>
        $"""<time datetime="{Instants.Format(time)}">{Spelled(time)}</time>""";

    public static string Spelled(DateTimeOffset time) =>
        time.UtcDateTime.ToString(
            time.Second == 0 ? "d MMM yyyy, HH:mm 'UTC'" : "d MMM yyyy, HH:mm:ss 'UTC'",
            System.Globalization.CultureInfo.InvariantCulture
        );

    public static string? NameOf(AttributeSet attributes) =>
        attributes["displayName"]
        ?? attributes["name"]
        ?? ($"{attributes["givenName"]} {attributes["familyName"]}".Trim() is not "" and var name ? name : null);

    public static Html Person(string subject, AttributeSet attributes) =>
        $"""<a href="{Link("/person", ("id", subject))}">{NameOf(attributes) ?? subject}</a>{If(NameOf(attributes) is not null, $" <span class=\"faint\">{subject}</span>")}""";

    /// <summary>A word with a sign before it, so that colour is never the only cue.</summary>
    public static Html Badge(string tone, string sign, string word) =>
        $"""<span class="badge {tone}"><span aria-hidden="true">{sign}</span> {word}</span>""";

    public static Html Access(State state) =>
        state switch
        {
            { Active: true } => Badge("good", "✓", "Has access"),
            { Held: true } => Badge("caution", "◆", "On hold"),
            { Status: Status.Suspended } => Badge("caution", "‖", "Suspended"),
            { Status: Status.Terminated } => Badge("bad", "✕", "Terminated"),
            _ => Badge("plain", "○", "Not started"),
        };

    public static Html Kind(Change change) =>
        change.Type switch
        {
            ChangeType.Activated => Badge("good", "✓", "Activated"),
            ChangeType.Deactivated => Badge("bad", "✕", "Deactivated"),
            _ => Badge("plain", "•", "Updated"),
        };

    public static Html Effect(UpcomingAction upcoming) =>
        upcoming.HadAccess == upcoming.State.Active ? Badge("plain", "•", "Access unchanged")
        : upcoming.State.Active ? Badge("good", "+", "Gains access")
        : Badge("bad", "−", "Loses access");

    public static string Name(Operation operation) => operation == Operation.Terminate ? "Exit" : operation.ToString();

    /// <summary>A table, or what to do next if it has no rows.</summary>
    public static Html Table<T>(IReadOnlyCollection<T> items, string[] headers, Func<T, Html> row, Html whenEmpty) =>
        items.Count == 0
            ? Of($"""<p class="empty">{whenEmpty}</p>""")
            : Of(
                $"""<table><thead><tr>{Each(headers, header => $"<th scope=\"col\">{header}</th>")}</tr></thead><tbody>{Each(items, row)}</tbody></table>"""
            );

    public static Html Options(string? chosen, params (string Value, string Name)[] options) =>
        Each(options, option =>
            $"""<option value="{option.Value}"{If(option.Value == chosen, $" selected")}>{option.Name}</option>"""
        );
}
