using System.Globalization;
using Dtr.Actors.Hosting;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;
using Dtr.Web.Api.Parameters;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.Imports;

/// <summary>The log of imports, and what an operator can say of a run.</summary>
internal static class RunRoutes
{
    private static readonly TextParameter Source = new("source", "Only this source's runs.");

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapGet("/v1/imports", ListAsync)
            .WithName("listImports")
            .WithSummary("Every import but the dry runs, newest first")
            .WithQuery(Source, Paging.After, Paging.Limit)
            .RequirePermission(Permission.Read);

        routes
            .MapGet("/v1/imports/{id}", ShowAsync)
            .WithName("getImport")
            .WithSummary("A run, with its rejected rows, its warnings and its plan")
            .WithRunId()
            .RequirePermission(Permission.Read);

        routes
            .MapPost("/v1/imports/{id}/approve", ApproveAsync)
            .WithName("approveImport")
            .WithSummary("Let the file of a stopped run pass the guard. An upload must then be sent again")
            .WithRunId()
            .RequirePermission(Permission.Operate);

        routes
            .MapPost("/v1/imports/{id}/dismiss", DismissAsync)
            .WithName("dismissImport")
            .WithSummary("Say that a run needs no more attention, and withdraw its approval")
            .WithRunId()
            .RequirePermission(Permission.Operate);
    }

    private static Task<Page<ImportRun>> ListAsync(HttpRequest request, NodeFeatures node, CancellationToken aborted) =>
        node.ImportLog.ListAsync(
            Source.Read(request),
            Paging.After.Read(request) ?? "",
            Paging.Limit.Read(request),
            aborted
        );

    private static async Task<RunDetails> ShowAsync(string id, NodeFeatures node, CancellationToken aborted)
    {
        var number = NumberOf(id);
        return await node.ImportLog.FindAsync(number, aborted) ?? throw new NoSuchImportException(number);
    }

    private static Task<ImportRun> ApproveAsync(string id, HttpContext context, NodeFeatures node) =>
        node.ImportLog.ApproveAsync(NumberOf(id), context.CallerName(), context.RequestAborted);

    private static Task<ImportRun> DismissAsync(string id, HttpContext context, NodeFeatures node) =>
        node.ImportLog.DismissAsync(NumberOf(id), context.CallerName(), context.RequestAborted);

    // The framework's binding would answer a wrong one with no words.
    private static long NumberOf(string id) =>
        long.TryParse(id, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new DtrException($"{Text.Quote(id)} is not the number of an import.");

    private static RouteHandlerBuilder WithRunId(this RouteHandlerBuilder route) =>
        route
            .MayFailWith(DocumentedFailure.NoImport)
            .Describe(operation =>
            {
                var id = operation.Parameters?.OfType<OpenApiParameter>().Single();
                id?.Schema = new OpenApiSchema { Type = JsonSchemaType.Integer, Format = "int64" };
            });
}
