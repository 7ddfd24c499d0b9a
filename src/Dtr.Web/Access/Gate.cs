using System.Net;
using Dtr.Actors.Hosting;
using Dtr.Core.Formats;
using Dtr.Web.Console;
using Dtr.Web.Requests;

namespace Dtr.Web.Access;

/// <summary>What a route asks of its caller. Every route names one.</summary>
internal enum Right
{
    /// <summary>Anyone, under any host name, as a load balancer's check comes.</summary>
    Probe,
    None,
    Read,
    Submit,
    Operate,
}

/// <summary>Who is calling.</summary>
internal sealed record Caller(string Name, Role Role, bool IsSignedIn)
{
    /// <summary>Whether the token is still good, for a request that lasts.</summary>
    public Func<bool> IsStillKnown { get; init; } = () => true;

    public bool May(Right right) =>
        Role == Role.Operator
        || right switch
        {
            Right.Read => Role == Role.Reader,
            Right.Submit => Role == Role.Ingest,
            _ => right != Right.Operate,
        };
}

/// <summary>Decides whether a request may reach its route.</summary>
internal sealed class Gate(HttpSettings settings)
{
    private const string Policy =
        "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public async Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl, headers["Referrer-Policy"]) =
            (Policy, "nosniff", "no-store", "same-origin");

        var right = context.GetEndpoint()?.Metadata.GetMetadata<Need>()?.Right ?? Right.None;
        if (settings.Tokens.Count == 0 && right != Right.Probe && IsForeign(context.Request))
        {
            throw new HttpRefusal(
                403,
                "This node has no tokens, so it answers only to a loopback address and only to its own pages."
            );
        }

        var caller = Identify(context);
        context.Features.Set(caller);
        if (right > Right.None && caller?.May(right) != true)
        {
            throw caller is null
                ? new HttpRefusal(401, "Send a token of this node as Authorization: Bearer TOKEN.")
                : new HttpRefusal(
                    403,
                    $"The token {Text.Quote(caller.Name)} has the role {caller.Role.Word()}, which may not do this."
                );
        }

        await next(context);
    }

    // A page elsewhere can make a browser call loopback, and by its own DNS it can even read the answer.
    private static bool IsForeign(HttpRequest request) =>
        !(
            request.Host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(request.Host.Host, out var address) && IPAddress.IsLoopback(address))
        ) || (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"{request.Scheme}://{request.Host}");

    private Caller? Identify(HttpContext context)
    {
        if (settings.Tokens.Count == 0)
        {
            return new("http", Role.Operator, IsSignedIn: false);
        }

        return TokenOf(context) is { } token
            ? new(token.Name, token.Role, IsSignedIn: true) { IsStillKnown = () => TokenOf(context) == token }
            : null;
    }

    // Only the console takes the cookie, since only its forms are guarded against forgery.
    private Token? TokenOf(HttpContext context) =>
        context.Request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries)
            is [var scheme, var value]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
            ? settings.Find(value)
        : context.IsConsole() ? SignIn.TokenOf(context.Request, settings)
        : null;

    internal sealed record Need(Right Right);
}

internal static class GateExtensions
{
    public static T Needs<T>(this T route, Right right)
        where T : IEndpointConventionBuilder => route.WithMetadata(new Gate.Need(right));

    public static Caller? Caller(this HttpContext context) => context.Features.Get<Caller>();

    public static NodeFeatures Node(this HttpContext context) =>
        context.RequestServices.GetRequiredService<NodeFeatures>();

    public static string CallerName(this HttpContext context) =>
        context.Caller()?.Name ?? throw new InvalidOperationException("The route names no right.");

    public static bool IsConsole(this HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<ConsoleRoutes.Page>() is not null;
}
