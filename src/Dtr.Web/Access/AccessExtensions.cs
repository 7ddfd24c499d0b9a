namespace Dtr.Web.Access;

internal static class AccessExtensions
{
    public static T RequirePermission<T>(this T route, Permission permission)
        where T : IEndpointConventionBuilder => route.WithMetadata(new RequiredPermission(permission));

    /// <summary>Null if the node has tokens and the request came with none of them.</summary>
    public static Caller? Caller(this HttpContext context) => context.Features.Get<Caller>();

    public static Caller RequiredCaller(this HttpContext context) =>
        context.Caller() ?? throw new InvalidOperationException("The route requires no permission.");

    public static string CallerName(this HttpContext context) => context.RequiredCaller().Name;
}
