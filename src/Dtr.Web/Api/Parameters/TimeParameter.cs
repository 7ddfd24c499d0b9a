using Dtr.Web.Requests;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.Parameters;

internal sealed class TimeParameter(string name, string description) : QueryParameter(name, description)
{
    public DateTimeOffset? Read(HttpRequest request) => new Query(request).Time(Name);

    protected override OpenApiSchema Schema() => new() { Type = JsonSchemaType.String, Format = "date-time" };
}
