namespace Dtr.Web.Access;

/// <summary>Sets the console's cookies so that neither a script nor another site can use them.</summary>
internal static class Cookies
{
    public static void Set(HttpContext context, string name, string value) =>
        context.Response.Cookies.Append(name, value, OptionsFor(context.Request));

    public static void Delete(HttpContext context, string name) =>
        context.Response.Cookies.Delete(name, OptionsFor(context.Request));

    private static CookieOptions OptionsFor(HttpRequest request) =>
        new()
        {
            HttpOnly = true,
            SameSite = SameSiteMode.Strict,
            Secure = request.IsHttps || request.Headers["X-Forwarded-Proto"] == "https",
        };
}
