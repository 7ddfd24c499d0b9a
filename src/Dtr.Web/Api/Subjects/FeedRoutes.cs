using Dtr.Actors.Hosting;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;
using Dtr.Web.Api.Parameters;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.Hosting;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.Subjects;

/// <summary>What is going to change, and what has changed.</summary>
internal static class FeedRoutes
{
    private const string LastEventId = "Last-Event-ID";

    private static readonly TimeParameter Until = new("until", "Only actions due by then.");
    private static readonly TextParameter Subject = new("subject", "Only this subject's changes.");

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapGet("/v1/upcoming", ListUpcomingAsync)
            .WithName("listUpcoming")
            .WithSummary("Scheduled actions, soonest first")
            .WithQuery(Until, Paging.After, Paging.Limit)
            .RequirePermission(Permission.Read);

        routes
            .MapGet("/v1/changes", ListChangesAsync)
            .WithName("listChanges")
            .WithSummary("The change feed, as a page or as server-sent events")
            .WithQuery(Paging.After, Subject, Paging.Limit)
            .Describe(AddEventStream)
            .RequirePermission(Permission.Read);
    }

    private static Task<Page<ScheduledAction>> ListUpcomingAsync(
        HttpRequest request,
        NodeFeatures node,
        CancellationToken aborted
    )
    {
        var query = new UpcomingQuery(Until.Read(request), Paging.After.Read(request), Paging.Limit.Read(request));
        return node.Feed.GetUpcomingAsync(query, aborted);
    }

    private static async Task<Results<Ok<Page<Change>>, ChangeStream>> ListChangesAsync(
        HttpRequest request,
        NodeFeatures node,
        IHostApplicationLifetime lifetime,
        CancellationToken aborted
    )
    {
        var after = request.Headers[LastEventId].FirstOrDefault() ?? Paging.After.Read(request) ?? "";
        var query = new ChangeQuery(after, Subject.Read(request), Paging.Limit.Read(request));
        if (request.Headers.Accept.ToString().Contains(ChangeStream.ContentType, StringComparison.OrdinalIgnoreCase))
        {
            return new ChangeStream(node.Feed, query, lifetime.ApplicationStopping);
        }

        return TypedResults.Ok(await node.Feed.GetChangesAsync(query, aborted));
    }

    private static void AddEventStream(OpenApiOperation operation)
    {
        var header = new OpenApiParameter
        {
            Name = LastEventId,
            In = ParameterLocation.Header,
            Description = "Takes the place of after.",
            Schema = new OpenApiSchema { Type = JsonSchemaType.String },
        };
        operation.Parameters?.Add(header);

        var events = Content.Text("Each event's data is a Change, and its id is the cursor.");
        operation.Responses?["200"].Content?.Add(ChangeStream.ContentType, events);
    }
}
