using System.Text.Json;
using Dtr.Client;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Requests;
using Microsoft.Extensions.Hosting;

namespace Dtr.Web.Api;

/// <summary>The routes that openapi.json describes.</summary>
internal static class ApiRoutes
{
    public static void Map(WebApplication app)
    {
        var (events, lifetime) = (new EventsEndpoint(), app.Lifetime);
        app.MapAsset("/openapi/v1.json", "openapi.json", "application/json");
        Route("POST", "/v1/events", Permission.Submit, events.SubmitAsync);
        Route("GET", "/v1/subjects", Permission.Read, async context =>
            await context
                .Node()
                .People.FindAsync(
                    Query.Of(context, "after", "limit", "q", "status", "active", "held", "attribute").People(),
                    context.RequestAborted
                )
        );
        Route("GET", "/v1/subjects/{id}", Permission.Read, async context =>
            await StateAsync(context, Query.Of(context, "at", "knownAt"))
        );
        Route("GET", "/v1/subjects/{id}/history", Permission.Read, HistoryAsync);
        Route("GET", "/v1/subjects/{id}/deliveries", Permission.Read, DeliveriesAsync);
        Route("POST", "/v1/subjects/{id}/hold", Permission.Operate, async context =>
            Held(
                context,
                await context
                    .Node()
                    .Commands.HoldAsync(
                        context.Subject(),
                        context.CallerName(),
                        await ReasonAsync(context) ?? "",
                        context.RequestAborted
                    )
            )
        );
        Route("POST", "/v1/subjects/{id}/release", Permission.Operate, async context =>
            Held(
                context,
                await context
                    .Node()
                    .Commands.ReleaseAsync(
                        context.Subject(),
                        context.CallerName(),
                        await ReasonAsync(context),
                        context.RequestAborted
                    )
            )
        );
        Route("GET", "/v1/upcoming", Permission.Read, UpcomingAsync);
        Route("GET", "/v1/changes", Permission.Read, context => ChangesAsync(context, lifetime));
        Route("GET", "/v1/targets", Permission.Read, async context => new Page<TargetStatus>(
            await context.Node().Targets.ListAsync(context.RequestAborted),
            null
        ));
        Route("GET", "/v1/status", Permission.Read, async context =>
            await context.Node().Status.GetAsync(context.RequestAborted)
        );

        void Route(string method, string path, Permission permission, Func<HttpContext, Task<object?>> answer) =>
            app.MapMethods(path, [method], async context =>
                {
                    if (await answer(context) is { } body)
                    {
                        await context.Response.WriteAsJsonAsync(body, ContractJson.Options, context.RequestAborted);
                    }
                })
                .RequirePermission(permission);
    }

    public static IEndpointConventionBuilder MapAsset(this WebApplication app, string path, string name, string type) =>
        app.MapGet(path, context =>
                Results.Stream(typeof(ApiRoutes).Assembly.GetManifestResourceStream(name)!, type).ExecuteAsync(context)
            )
            .RequirePermission(Permission.None);

    private static async Task<SubjectState> StateAsync(HttpContext context, Query query) =>
        await context
            .Node()
            .Subjects.GetStateAsync(
                new(context.Subject(), query.Time("at"), query.Time("knownAt")),
                context.RequestAborted
            )
        ?? throw new NoSuchSubjectException(context.Subject());

    private static async Task<object?> HistoryAsync(HttpContext context)
    {
        var query = Query.Of(context, "at", "knownAt");
        var subject = (await StateAsync(context, query)).Subject;
        return new Page<ExplainedRecord>(
            await context
                .Node()
                .Subjects.GetHistoryAsync(new(subject, query.Time("at"), query.Time("knownAt")), context.RequestAborted)
                ?? [],
            null
        );
    }

    private static async Task<object?> DeliveriesAsync(HttpContext context) =>
        new Page<DeliveredChange>(
            await context
                .Node()
                .Deliveries.GetAllAsync((await StateAsync(context, Query.Of(context))).Subject, context.RequestAborted),
            null
        );

    private static async Task<object?> UpcomingAsync(HttpContext context)
    {
        var query = Query.Of(context, "until", "after", "limit");
        return await context
            .Node()
            .Feed.GetUpcomingAsync(new(query.Time("until"), query["after"], query.Limit), context.RequestAborted);
    }

    private static async Task<object?> ChangesAsync(HttpContext context, IHostApplicationLifetime lifetime)
    {
        var query = Query.Of(context, "after", "subject", "limit");
        var asked = new ChangeQuery(
            context.Request.Headers["Last-Event-ID"].FirstOrDefault() ?? query["after"] ?? "",
            query["subject"],
            query.Limit
        );
        if (
            !context.Request.Headers.Accept.ToString().Contains("text/event-stream", StringComparison.OrdinalIgnoreCase)
        )
        {
            return await context.Node().Feed.GetChangesAsync(asked, context.RequestAborted);
        }

        await ChangeStream.WriteAsync(context, asked, lifetime.ApplicationStopping);
        return null;
    }

    private static async Task<string?> ReasonAsync(HttpContext context)
    {
        try
        {
            using var body = new StreamReader(context.Request.Body);
            return await body.ReadToEndAsync(context.RequestAborted) is var text && string.IsNullOrWhiteSpace(text)
                ? null
                : JsonSerializer.Deserialize<HoldBody>(text, JsonSerializerOptions.Web)?.Reason;
        }
        catch (JsonException)
        {
            throw new DtrException("""The body must be like {"reason":"a lost laptop"}.""");
        }
    }

    // The state, as everywhere, and beside its fields the holds that a release cannot lift.
    private static System.Text.Json.Nodes.JsonNode Held(HttpContext context, HoldResult? result)
    {
        var state = JsonSerializer.SerializeToNode(
            (result ?? throw new NoSuchSubjectException(context.Subject())).State,
            ContractJson.Options
        )!;
        state["sourceHolds"] = JsonSerializer.SerializeToNode(result.SourceHolds);
        return state;
    }

    private sealed record HoldBody(string? Reason);
}
