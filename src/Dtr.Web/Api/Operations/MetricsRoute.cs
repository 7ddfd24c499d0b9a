using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.Operations;

internal static class MetricsRoute
{
    private const string Path = "/metrics";
    private const Permission Required = Permission.Read;

    public static void Map(IEndpointRouteBuilder routes) =>
        routes.MapPrometheusScrapingEndpoint(Path).RequirePermission(Required);

    /// <summary>The exporter's route has no handler that the generator could look at.</summary>
    public static void AddTo(OpenApiDocument document)
    {
        var operation = new OpenApiOperation
        {
            OperationId = "metrics",
            Summary = "Prometheus metrics",
            Responses = new OpenApiResponses { ["200"] = Content.Response("Done.", "text/plain", Content.Text()) },
        };
        OperationDescriptions.AddAccess(operation, new RequiredPermission(Required), document);

        var path = new OpenApiPathItem();
        path.AddOperation(HttpMethod.Get, operation);
        document.Paths.Add(Path, path);
    }
}
