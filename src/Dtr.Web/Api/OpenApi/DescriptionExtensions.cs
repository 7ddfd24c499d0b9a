using Microsoft.OpenApi;

namespace Dtr.Web.Api.OpenApi;

/// <summary>What a route tells the OpenAPI document. None of it changes how the route answers.</summary>
internal static class DescriptionExtensions
{
    public static T MayFailWith<T>(this T route, params DocumentedFailure[] failures)
        where T : IEndpointConventionBuilder => route.WithMetadata([.. failures]);

    public static RouteHandlerBuilder ProducesText(this RouteHandlerBuilder route, int status, string description) =>
        route.Describe(operation =>
        {
            operation.Responses?[$"{status}"] = Content.Response(description, "text/plain", Content.Text());
        });

    /// <summary>
    /// Unlike the framework's <c>Accepts</c>, this does not make the route refuse other content types.
    /// </summary>
    public static RouteHandlerBuilder WithJsonBody<T>(this RouteHandlerBuilder route, bool isRequired) =>
        route
            .MayFailWith(DocumentedFailure.TooLarge)
            .AddOpenApiOperationTransformer(
                async (operation, context, cancellation) =>
                {
                    var schema = await context.GetOrCreateSchemaAsync(typeof(T), null, cancellation);
                    operation.RequestBody = new OpenApiRequestBody
                    {
                        Required = isRequired,
                        Content = new Dictionary<string, OpenApiMediaType>
                        {
                            ["application/json"] = Content.Of(schema),
                        },
                    };
                }
            );

    /// <summary>Changes the route's description after all else has been put in it.</summary>
    public static RouteHandlerBuilder Describe(this RouteHandlerBuilder route, Action<OpenApiOperation> change) =>
        route.AddOpenApiOperationTransformer(
            (operation, _, _) =>
            {
                change(operation);
                return Task.CompletedTask;
            }
        );
}
