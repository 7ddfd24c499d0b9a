using Dtr.Actors;
using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;

namespace Dtr.Web.Api.Operations;

/// <summary>What a load balancer or an orchestrator asks.</summary>
internal static class HealthRoutes
{
    public static void Map(IEndpointRouteBuilder routes, DtrNode node)
    {
        routes
            .MapGet("/health/live", () => Results.Text("live\n"))
            .WithName("live")
            .WithSummary("Whether the process runs")
            .ProducesText(StatusCodes.Status200OK, "It does.")
            .RequirePermission(Permission.HealthCheck);

        routes
            .MapGet("/health/ready", () => Readiness(node))
            .WithName("ready")
            .WithSummary("Whether the node can take records")
            .ProducesText(StatusCodes.Status200OK, "It can.")
            .ProducesText(StatusCodes.Status503ServiceUnavailable, "It cannot, and why.")
            .RequirePermission(Permission.HealthCheck);
    }

    private static IResult Readiness(DtrNode node)
    {
        if (node.NotReady is { } reason)
        {
            return Results.Text($"not ready: {reason}\n", statusCode: StatusCodes.Status503ServiceUnavailable);
        }

        return Results.Text("ready\n");
    }
}
