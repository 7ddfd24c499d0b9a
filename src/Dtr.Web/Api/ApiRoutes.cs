using System.Text.Json;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Client.Operations;
using Dtr.Client.Subjects;
using Dtr.Core.Formats;
using Dtr.Web.Access;
using Dtr.Web.Requests;
using Microsoft.Extensions.Hosting;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Web.Api;

/// <summary>The routes that openapi.json describes.</summary>
internal static class ApiRoutes
{
    public static void Map(WebApplication app)
    {
        var (events, lifetime) = (new EventsEndpoint(), app.Lifetime);
        app.MapAsset("/openapi/v1.json", "openapi.json", "application/json");
        Route("POST", "/v1/events", Right.Submit, events.SubmitAsync);
        Route("GET", "/v1/subjects", Right.Read, async context =>
            await context
                .Client()
                .GetPeopleAsync(
                    Query.Of(context, "after", "limit", "q", "status", "active", "held", "attribute").People(),
                    context.RequestAborted
                )
        );
        Route("GET", "/v1/subjects/{id}", Right.Read, async context =>
            await StateAsync(context, Query.Of(context, "at", "knownAt"))
        );
        Route("GET", "/v1/subjects/{id}/history", Right.Read, HistoryAsync);
        Route("GET", "/v1/subjects/{id}/deliveries", Right.Read, DeliveriesAsync);
        Route("POST", "/v1/subjects/{id}/hold", Right.Operate, async context =>
            Held(
                context,
                await context
                    .Client()
                    .HoldAsync(context.Subject(), await ReasonAsync(context) ?? "", context.RequestAborted)
            )
        );
        Route("POST", "/v1/subjects/{id}/release", Right.Operate, async context =>
            Held(
                context,
                await context
                    .Client()
                    .ReleaseAsync(context.Subject(), await ReasonAsync(context), context.RequestAborted)
            )
        );
        Route("GET", "/v1/upcoming", Right.Read, UpcomingAsync);
        Route("GET", "/v1/changes", Right.Read, context => ChangesAsync(context, lifetime));
        Route("GET", "/v1/targets", Right.Read, async context => new Page<TargetStatus>(
            await context.Client().GetTargetsAsync(null, context.RequestAborted),
            null
        ));
        Route("GET", "/v1/status", Right.Read, async context =>
            await context.Client().GetStatusAsync(context.RequestAborted)
        );

        void Route(string method, string path, Right right, Func<HttpContext, Task<object?>> answer) =>
            app.MapMethods(path, [method], async context =>
                {
                    if (await answer(context) is { } body)
                    {
                        await context.Response.WriteAsJsonAsync(body, ContractJson.Options, context.RequestAborted);
                    }
                })
                .Needs(right);
    }

    public static IEndpointConventionBuilder MapAsset(this WebApplication app, string path, string name, string type) =>
        app.MapGet(path, context =>
                Results.Stream(typeof(ApiRoutes).Assembly.GetManifestResourceStream(name)!, type).ExecuteAsync(context)
            )
            .Needs(Right.None);

    public static HttpRefusal NoSuchSubject(string subject) =>
        new(
            404,
            $"There is no subject {Text.Quote(subject)}. Ids are exact text: letter case and leading zeros count."
        );

    private static async Task<SubjectState> StateAsync(HttpContext context, Query query) =>
        await context
            .Client()
            .GetStateAsync(context.Subject(), query.Time("at"), query.Time("knownAt"), context.RequestAborted)
        ?? throw NoSuchSubject(context.Subject());

    private static async Task<object?> HistoryAsync(HttpContext context)
    {
        var query = Query.Of(context, "at", "knownAt");
        var subject = (await StateAsync(context, query)).Subject;
        return new Page<ExplainedRecord>(
            await context
                .Client()
                .GetHistoryAsync(subject, query.Time("at"), query.Time("knownAt"), context.RequestAborted),
            null
        );
    }

    private static async Task<object?> DeliveriesAsync(HttpContext context) =>
        new Page<DeliveredChange>(
            await context
                .Client()
                .GetDeliveriesAsync((await StateAsync(context, Query.Of(context))).Subject, context.RequestAborted),
            null
        );

    private static async Task<object?> UpcomingAsync(HttpContext context)
    {
        var query = Query.Of(context, "until", "after", "limit");
        var page = await context
            .Client()
            .GetProspectsAsync(query.Time("until"), query["after"], query.Limit, context.RequestAborted);
        return new Page<ScheduledAction>([.. page.Items.Select(upcoming => upcoming.Action)], page.Next);
    }

    private static async Task<object?> ChangesAsync(HttpContext context, IHostApplicationLifetime lifetime)
    {
        var query = Query.Of(context, "after", "subject", "limit");
        var asked = query["subject"] is { } subject ? new Wire.ChangesQuery { Subject = subject } : new();
        (asked.After, asked.Limit) = (
            context.Request.Headers["Last-Event-ID"].FirstOrDefault() ?? query["after"] ?? "",
            query.Limit
        );
        if (
            !context.Request.Headers.Accept.ToString().Contains("text/event-stream", StringComparison.OrdinalIgnoreCase)
        )
        {
            return await context.Client().GetChangesAsync(asked, context.RequestAborted);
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
            (result ?? throw NoSuchSubject(context.Subject())).State,
            ContractJson.Options
        )!;
        state["sourceHolds"] = JsonSerializer.SerializeToNode(result.SourceHolds);
        return state;
    }

    private sealed record HoldBody(string? Reason);
}
