using Dtr.Actors.Hosting;
using Dtr.Core.Operations;
using Dtr.Web.Access;

namespace Dtr.Web.Api.Operations;

internal static class StatusRoute
{
    public static void Map(IEndpointRouteBuilder routes) =>
        routes
            .MapGet("/v1/status", GetAsync)
            .WithName("getStatus")
            .WithSummary("Members, backlog and each source's last import")
            .RequirePermission(Permission.Read);

    private static Task<NodeStatus> GetAsync(NodeFeatures node, CancellationToken aborted) =>
        node.Status.GetAsync(aborted);
}
