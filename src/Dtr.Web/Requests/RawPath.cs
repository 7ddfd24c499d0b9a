using Microsoft.AspNetCore.Http.Features;

namespace Dtr.Web.Requests;

/// <summary>
/// Routes on the path as it was sent. The server's own decoding makes one id of <c>a%2Fb</c> and <c>a%252Fb</c>,
/// and takes the id <c>..</c> for a step up.
/// </summary>
internal static class RawPath
{
    public static Task KeepAsync(HttpContext context, RequestDelegate next)
    {
        var target = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
        if (target.StartsWith('/'))
        {
            context.Request.Path = new PathString(target.Split('?', 2)[0]);
        }

        return next(context);
    }
}
