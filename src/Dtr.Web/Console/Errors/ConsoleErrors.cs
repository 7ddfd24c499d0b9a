using Dtr.Web.Console.Components;
using Dtr.Web.Console.Rendering;
using Dtr.Web.Requests;

namespace Dtr.Web.Console.Errors;

/// <summary>How a failure is shown to someone in a browser.</summary>
internal static class ConsoleErrors
{
    public static IResult Show(HttpRequest request, ProblemResponse problem)
    {
        if (problem.Status != StatusCodes.Status401Unauthorized)
        {
            return new PageResult<ErrorPage, ErrorModel>(new ErrorModel(problem.Title, problem.Detail), problem.Status);
        }

        var returnTo = HttpMethods.IsGet(request.Method) ? $"{request.Path}{request.QueryString}" : null;
        return Results.Redirect(Links.SignIn(returnTo));
    }
}
