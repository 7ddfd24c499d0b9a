using Dtr.Actors.Hosting;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;
using Dtr.Web.Api.Parameters;
using Dtr.Web.Requests;

namespace Dtr.Web.Api.Subjects;

/// <summary>An operator's hold, and its release.</summary>
internal static class HoldRoutes
{
    private const string Example = """{"reason":"a lost laptop"}""";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapPost("/v1/subjects/{id}/hold", HoldAsync)
            .WithName("hold")
            .WithSummary("Stop access now, in a way that no record can lift")
            .WithSubjectId()
            .WithJsonBody<HoldRequest>(isRequired: true)
            .RequirePermission(Permission.Operate);

        routes
            .MapPost("/v1/subjects/{id}/release", ReleaseAsync)
            .WithName("release")
            .WithSummary("Lift an operator's hold")
            .WithSubjectId()
            .WithJsonBody<ReleaseRequest>(isRequired: false)
            .RequirePermission(Permission.Operate);
    }

    private static async Task<HoldResponse> HoldAsync(SubjectId id, HttpContext context, NodeFeatures node)
    {
        var body = await JsonBody.ReadAsync<HoldRequest>(context, Example);
        var result = await node.Commands.HoldAsync(
            id.Value,
            context.CallerName(),
            body?.Reason,
            context.RequestAborted
        );
        return HoldResponse.Of(result ?? throw new NoSuchSubjectException(id.Value));
    }

    private static async Task<HoldResponse> ReleaseAsync(SubjectId id, HttpContext context, NodeFeatures node)
    {
        var body = await JsonBody.ReadAsync<ReleaseRequest>(context, Example);
        var result = await node.Commands.ReleaseAsync(
            id.Value,
            context.CallerName(),
            body?.Reason,
            context.RequestAborted
        );
        return HoldResponse.Of(result ?? throw new NoSuchSubjectException(id.Value));
    }

    private sealed record HoldRequest(string Reason);

    private sealed record ReleaseRequest(string? Reason);
}
