using Dtr.Actors.Hosting;
using Dtr.Core.Accounts;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Api.Parameters;

namespace Dtr.Web.Api.Accounts;

/// <summary>The targets, and what they have been told.</summary>
internal static class AccountRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapGet("/v1/subjects/{id}/deliveries", GetDeliveriesAsync)
            .WithName("getDeliveries")
            .WithSummary("Each change, and what became of it at each target")
            .WithSubjectId()
            .WithQuery()
            .RequirePermission(Permission.Read);

        routes
            .MapGet("/v1/targets", ListTargetsAsync)
            .WithName("listTargets")
            .WithSummary("Each target's backlog and failures")
            .RequirePermission(Permission.Read);
    }

    private static async Task<ListResponse<DeliveredChange>> GetDeliveriesAsync(
        SubjectId id,
        NodeFeatures node,
        CancellationToken aborted
    )
    {
        // An empty list would not tell an unknown subject from one that has not changed yet.
        var state = await node.Subjects.GetStateAsync(new SubjectQuery(id.Value), aborted)
            ?? throw new NoSuchSubjectException(id.Value);
        return new ListResponse<DeliveredChange>(await node.Deliveries.GetAllAsync(state.Subject, aborted));
    }

    private static async Task<ListResponse<TargetStatus>> ListTargetsAsync(
        NodeFeatures node,
        CancellationToken aborted
    ) => new(await node.Targets.ListAsync(aborted));
}
