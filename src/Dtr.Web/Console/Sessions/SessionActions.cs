using Dtr.Web.Access;
using Dtr.Web.Console.Rendering;
using Dtr.Web.Requests;

namespace Dtr.Web.Console.Sessions;

/// <summary>Signing in and out.</summary>
internal static class SessionActions
{
    public static IResult ShowForm(HttpContext context, HttpSettings settings) =>
        settings.HasTokens ? Form(context, refusal: null) : Results.Redirect("/");

    public static async Task<IResult> SignInAsync(HttpContext context, HttpSettings settings)
    {
        var form = await AntiForgery.ReadFormAsync(context);
        var token = settings.FindToken(form["token"].ToString().Trim());
        if (token is null)
        {
            return Form(context, "That is not one of this node's tokens.");
        }

        if (token.Role == Role.Ingest)
        {
            return Form(context, "That token may only submit records. Use a reader's or an operator's.");
        }

        ConsoleSession.Begin(context, token);
        var returnTo = new Query(context.Request)["then"] ?? "/";
        return Results.Redirect(IsLocalPath(returnTo) ? returnTo : "/");
    }

    public static async Task<IResult> SignOutAsync(HttpContext context)
    {
        // The form has no fields of its own, but reading it checks its proof.
        await AntiForgery.ReadFormAsync(context);
        ConsoleSession.End(context);
        return Results.Redirect("/sign-in");
    }

    private static PageResult<SignInPage, SignInModel> Form(HttpContext context, string? refusal)
    {
        var model = new SignInModel(AntiForgery.IssueProof(context), refusal);
        var status = refusal is null ? StatusCodes.Status200OK : StatusCodes.Status403Forbidden;
        return new PageResult<SignInPage, SignInModel>(model, status);
    }

    // A browser takes //host and /\host for another site, and drops tabs and line breaks before it looks.
    private static bool IsLocalPath(string address) =>
        address is ['/', not ('/' or '\\'), ..] && !address.AsSpan().ContainsAnyExceptInRange('!', '~');
}
