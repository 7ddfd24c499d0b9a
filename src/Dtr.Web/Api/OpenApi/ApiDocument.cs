using Dtr.Web.Access;
using Dtr.Web.Api.Operations;
using Dtr.Web.Requests;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.OpenApi;

/// <summary>The OpenAPI document, which is generated from the routes when it is first asked for.</summary>
internal static class ApiDocument
{
    /// <summary>The document describes the routes that have this group name.</summary>
    public const string Name = "v1";

    private const string BearerScheme = "bearer";

    public static void AddServices(IServiceCollection services) => services.AddOpenApi(Name, Configure);

    public static void Map(WebApplication app)
    {
        // The framework's own route would generate it again for each request, and this one needs no token.
        var json = new Lazy<Task<byte[]>>(() => GenerateAsync(app.Services));
        app.MapGet($"/openapi/{Name}.json", SendAsync).RequirePermission(Permission.None);

        async Task SendAsync(HttpContext context) =>
            await Results.Bytes(await json.Value, "application/json").ExecuteAsync(context);
    }

    private static async Task<byte[]> GenerateAsync(IServiceProvider services)
    {
        var document = await services.GetRequiredKeyedService<IOpenApiDocumentProvider>(Name).GetOpenApiDocumentAsync();
        using var json = new MemoryStream();
        await document.SerializeAsJsonAsync(json, OpenApiSpecVersion.OpenApi3_1);
        return json.ToArray();
    }

    private static void Configure(OpenApiOptions options)
    {
        options.ShouldInclude = route => route.GroupName == Name;
        options.CreateSchemaReferenceId = SchemaNames.Of;
        options.AddSchemaTransformer(ContractSchemas.TransformAsync);
        options.AddOperationTransformer(OperationDescriptions.TransformAsync);
        options.AddDocumentTransformer(CompleteAsync);
    }

    private static async Task CompleteAsync(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken cancellation
    )
    {
        document.Info = new OpenApiInfo
        {
            Title = "DTR",
            Version = "1",
            Description = "Who has access, and why. Later versions may add fields.",
        };

        // A proxy may stand in front, so a node does not know its address. The tags would be the names of classes.
        document.Servers = null;
        document.Tags = null;

        var problem = await context.GetOrCreateSchemaAsync(typeof(ProblemResponse), null, cancellation);
        document.AddComponent(SchemaNames.Problem, problem);
        RequireBearerToken(document);
        MetricsRoute.AddTo(document);
    }

    private static void RequireBearerToken(OpenApiDocument document)
    {
        var scheme = new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            Description = "A node with no tokens asks for none.",
        };
        document.AddComponent(BearerScheme, scheme);

        var reference = new OpenApiSecuritySchemeReference(BearerScheme, document);
        document.Security = [new OpenApiSecurityRequirement { [reference] = [] }];
    }
}
