using System.ComponentModel;
using System.Text.Json.Serialization;
using Dtr.Actors.Hosting;
using Dtr.Core.Accounts;
using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;
using Dtr.Web.Api.Parameters;
using Dtr.Web.Requests;

namespace Dtr.Web.Api.Accounts;

/// <summary>An operator's word on whose account is whose.</summary>
internal static class LinkRoutes
{
    private const string LinkExample =
        """{"target":"directory","account":"ID"} or {"target":"directory","from":"SUBJECT"}""";
    private const string UnlinkExample = """{"target":"directory"} or {"target":"directory","account":"ID"}""";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapPost("/v1/subjects/{id}/link", LinkAsync)
            .WithName("linkAccount")
            .WithSummary("Say that an account is this subject's. The account changes afterwards")
            .WithSubjectId()
            .WithJsonBody<LinkRequest>(isRequired: true)
            .RequirePermission(Permission.Operate);

        routes
            .MapPost("/v1/subjects/{id}/unlink", UnlinkAsync)
            .WithName("unlinkAccount")
            .WithSummary("Say that an account is not this subject's")
            .WithSubjectId()
            .WithJsonBody<UnlinkRequest>(isRequired: true)
            .RequirePermission(Permission.Operate);
    }

    private static async Task<LinkResult> LinkAsync(SubjectId id, HttpContext context, NodeFeatures node)
    {
        var body = await JsonBody.ReadAsync<LinkRequest>(context, LinkExample);
        if (body?.Target is null || (body.Account is null) == (body.From is null))
        {
            throw JsonBody.Unlike(LinkExample);
        }

        var order = new LinkOrder(id.Value, body.Target, context.CallerName(), Links: true)
        {
            Account = body.Account,
            From = body.From,
        };
        return await DecideAsync(node, order, context.RequestAborted);
    }

    private static async Task<LinkResult> UnlinkAsync(SubjectId id, HttpContext context, NodeFeatures node)
    {
        var body = await JsonBody.ReadAsync<UnlinkRequest>(context, UnlinkExample);
        if (body?.Target is null)
        {
            throw JsonBody.Unlike(UnlinkExample);
        }

        var order = new LinkOrder(id.Value, body.Target, context.CallerName(), Links: false) { Account = body.Account };
        return await DecideAsync(node, order, context.RequestAborted);
    }

    private static async Task<LinkResult> DecideAsync(NodeFeatures node, LinkOrder order, CancellationToken aborted)
    {
        var account = await node.Links.DecideAsync(order, aborted);
        return new LinkResult(order.Subject, order.Target, account, order.Links);
    }

    private sealed record LinkRequest(
        string Target,
        [property: Description("The target's id for the account. Give this or from.")] string? Account,
        [property: Description("The subject whose account is taken over.")] string? From
    );

    // A misspelt account must not unlink the default one.
    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    private sealed record UnlinkRequest(
        string Target,
        [property: Description("Default: the linked account, or else the one in doubt.")] string? Account
    );
}
