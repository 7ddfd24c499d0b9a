using Microsoft.OpenApi;

namespace Dtr.Web.Api.Parameters;

internal sealed class TextParameter(string name, string description) : QueryParameter(name, description)
{
    public string? Read(HttpRequest request) => TextIn(request);

    protected override OpenApiSchema Schema() => new() { Type = JsonSchemaType.String };
}
