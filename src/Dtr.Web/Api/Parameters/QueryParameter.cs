using Dtr.Core.Formats;
using Dtr.Web.Requests;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.Parameters;

/// <summary>
/// The one declaration of a query parameter. A route names it in <see cref="ParameterExtensions.WithQuery"/>, which
/// lets it in and puts it in the OpenAPI document, and the handler calls its <c>Read</c>.
/// </summary>
internal abstract class QueryParameter(string name, string description)
{
    public string Name => name;

    public OpenApiParameter Describe() =>
        new()
        {
            Name = name,
            In = ParameterLocation.Query,
            Description = description,
            Schema = Schema(),
        };

    protected abstract OpenApiSchema Schema();

    protected string? TextIn(HttpRequest request) => new Query(request)[name];

    protected DtrException Invalid(string text, string expected) =>
        new($"{name}: {Text.Quote(text)} is not {expected}.");
}
