using Microsoft.OpenApi;

namespace Dtr.Web.Api.OpenApi;

/// <summary>Describes the bodies that the generator cannot see in a handler's signature.</summary>
internal static class Content
{
    public static OpenApiMediaType Of(IOpenApiSchema schema) => new() { Schema = schema };

    public static OpenApiMediaType Text(string? description = null) =>
        Of(new OpenApiSchema { Type = JsonSchemaType.String, Description = description });

    public static OpenApiResponse Response(string description, string contentType, OpenApiMediaType body) =>
        new()
        {
            Description = description,
            Content = new Dictionary<string, OpenApiMediaType> { [contentType] = body },
        };
}
