using System.Net;
using Dtr.Core.Formats;
using Dtr.Web.Requests;

namespace Dtr.Web.Access;

/// <summary>Finds out who is calling, and decides whether the request may reach its route.</summary>
internal sealed class AccessControl(HttpSettings settings)
{
    private static readonly RequiredPermission NoPermission = new(Permission.None);

    public Task AuthorizeAsync(HttpContext context, RequestDelegate next)
    {
        var required = context.GetEndpoint()?.Metadata.GetMetadata<RequiredPermission>() ?? NoPermission;
        if (!settings.HasTokens && required.Permission != Permission.HealthCheck)
        {
            EnsureLocal(context.Request);
        }

        var caller = Identify(context);
        context.Features.Set(caller);
        if (required.NeedsToken)
        {
            EnsurePermitted(caller, required.Permission);
        }

        return next(context);
    }

    // A page elsewhere can make a browser call loopback, and by its own DNS it can even read the answer.
    private static void EnsureLocal(HttpRequest request)
    {
        var origin = request.Headers.Origin;
        var isFromAnotherSite = origin.Count > 0 && origin != $"{request.Scheme}://{request.Host}";
        if (isFromAnotherSite || !IsLoopback(request.Host.Host))
        {
            throw new HttpRefusal(
                StatusCodes.Status403Forbidden,
                "This node has no tokens, so it answers only to a loopback address and only to its own pages."
            );
        }
    }

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static void EnsurePermitted(Caller? caller, Permission permission)
    {
        if (caller is null)
        {
            throw new HttpRefusal(
                StatusCodes.Status401Unauthorized,
                "Send a token of this node as Authorization: Bearer TOKEN."
            );
        }

        if (!caller.May(permission))
        {
            throw new HttpRefusal(
                StatusCodes.Status403Forbidden,
                $"The token {Text.Quote(caller.Name)} has the role {caller.Role.Word()}, which may not do this."
            );
        }
    }

    private Caller? Identify(HttpContext context)
    {
        if (!settings.HasTokens)
        {
            return Caller.Local;
        }

        if (TokenOf(context) is not { } token)
        {
            return null;
        }

        return new Caller(token.Name, token.Role, IsSignedIn: true)
        {
            Scope = token.Scope,
            IsStillValid = () => TokenOf(context) == token,
        };
    }

    private Token? TokenOf(HttpContext context)
    {
        var words = context.Request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries);
        if (words is [var scheme, var value] && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase))
        {
            return settings.FindToken(value);
        }

        // Only the console takes the cookie, since only its forms are guarded against forgery.
        return context.IsConsole() ? ConsoleSession.TokenOf(context.Request, settings) : null;
    }
}
