using Dtr.Actors.Hosting;
using Dtr.Core.Accounts;
using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;
using Dtr.Web.Requests;

namespace Dtr.Web.Api.Accounts;

/// <summary>What an operator can do with a target that the settings no longer name. Each answers with all targets.</summary>
internal static class RemovedTargetRoutes
{
    private const string MoveExample = """{"to":"directory"}""";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapPost("/v1/targets/{name}/move", MoveAsync)
            .WithName("moveTarget")
            .WithSummary("Give a renamed target's backlog to its new name")
            .WithJsonBody<MoveRequest>(isRequired: true)
            .RequirePermission(Permission.Operate);

        routes
            .MapPost("/v1/targets/{name}/drop", DropAsync)
            .WithName("dropTarget")
            .WithSummary("Give up a removed target's backlog and links")
            .RequirePermission(Permission.Operate);
    }

    private static async Task<ListResponse<TargetStatus>> MoveAsync(string name, HttpContext context, NodeFeatures node)
    {
        var body = await JsonBody.ReadAsync<MoveRequest>(context, MoveExample);
        var to = body?.To ?? throw JsonBody.Unlike(MoveExample);
        return new(await node.Targets.MoveAsync(Uri.UnescapeDataString(name), to, context.RequestAborted));
    }

    private static async Task<ListResponse<TargetStatus>> DropAsync(
        string name,
        NodeFeatures node,
        CancellationToken aborted
    ) => new(await node.Targets.DropAsync(Uri.UnescapeDataString(name), aborted));

    private sealed record MoveRequest(string To);
}
