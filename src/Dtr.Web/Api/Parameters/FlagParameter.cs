using Microsoft.OpenApi;

namespace Dtr.Web.Api.Parameters;

internal sealed class FlagParameter(string name, string description) : QueryParameter(name, description)
{
    public bool? Read(HttpRequest request)
    {
        if (TextIn(request) is not { } text)
        {
            return null;
        }

        if (!bool.TryParse(text, out var flag))
        {
            throw Invalid(text, "true or false");
        }

        return flag;
    }

    protected override OpenApiSchema Schema() => new() { Type = JsonSchemaType.Boolean };
}
