using Dtr.Core.Subjects;
using Dtr.Web.Requests;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.Parameters;

/// <summary><c>NAME=VALUE</c>, which may be given several times.</summary>
internal sealed class AttributeParameter(string name, string description) : QueryParameter(name, description)
{
    public AttributeFilter[] Read(HttpRequest request) => Array.ConvertAll(new Query(request).All(Name), Parse);

    protected override OpenApiSchema Schema() =>
        new()
        {
            Type = JsonSchemaType.Array,
            Items = new OpenApiSchema { Type = JsonSchemaType.String },
        };

    private AttributeFilter Parse(string text)
    {
        if (text.Split('=', 2) is not [var attribute, var value])
        {
            throw Invalid(text, "NAME=VALUE");
        }

        return new AttributeFilter(attribute, value);
    }
}
