using Dtr.Client;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Console.Components;
using Dtr.Web.Requests;

namespace Dtr.Web.Console.Person;

/// <summary>What the form at the foot of a person's page does.</summary>
internal static class HoldActions
{
    private delegate Task<HoldResult?> Command(
        string subject,
        string by,
        string reason,
        CancellationToken cancellation
    );

    public static Task<IResult> HoldAsync(HttpContext context) => RunAsync(context, context.Node().Commands.HoldAsync);

    public static Task<IResult> ReleaseAsync(HttpContext context) =>
        RunAsync(context, context.Node().Commands.ReleaseAsync);

    private static async Task<IResult> RunAsync(HttpContext context, Command command)
    {
        var subject = new Query(context.Request)["id"] ?? "";
        var form = await AntiForgery.ReadFormAsync(context);
        var result = await command(subject, context.CallerName(), form["reason"].ToString(), context.RequestAborted);
        if (result is null)
        {
            throw new NoSuchSubjectException(subject);
        }

        return Results.Redirect(Links.Person(subject));
    }
}
