using System.Text.Json;
using Dtr.Actors.Hosting;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;
using Dtr.Web.Api.Parameters;

namespace Dtr.Web.Api.Subjects;

/// <summary>An operator's hold, and its release.</summary>
internal static class HoldRoutes
{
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
        var body = await ReadBodyAsync<HoldRequest>(context);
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
        var body = await ReadBodyAsync<ReleaseRequest>(context);
        var result = await node.Commands.ReleaseAsync(
            id.Value,
            context.CallerName(),
            body?.Reason,
            context.RequestAborted
        );
        return HoldResponse.Of(result ?? throw new NoSuchSubjectException(id.Value));
    }

    // The framework's binding would refuse a body that is not labelled as JSON, and curl -d does not label it so.
    private static async Task<T?> ReadBodyAsync<T>(HttpContext context)
        where T : class
    {
        using var reader = new StreamReader(context.Request.Body);
        var text = await reader.ReadToEndAsync(context.RequestAborted);
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        try
        {
            return JsonSerializer.Deserialize<T>(text, JsonSerializerOptions.Web);
        }
        catch (JsonException)
        {
            throw new DtrException("""The body must be like {"reason":"a lost laptop"}.""");
        }
    }

    private sealed record HoldRequest(string Reason);

    private sealed record ReleaseRequest(string? Reason);
}
