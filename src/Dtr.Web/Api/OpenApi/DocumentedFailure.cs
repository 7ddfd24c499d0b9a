using Dtr.Web.Requests;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.OpenApi;

/// <summary>A route's metadata: problem details that <see cref="Failures"/> may answer with.</summary>
internal sealed record DocumentedFailure(int Status, string Description, bool HasRetryAfter = false)
{
    public static readonly DocumentedFailure Invalid = new(400, "The request is not valid.");
    public static readonly DocumentedFailure NoToken = new(401, "No known token.");
    public static readonly DocumentedFailure Forbidden = new(
        403,
        "The token may not do this, or the Host or Origin is foreign."
    );
    public static readonly DocumentedFailure NoSubject = new(404, "There is no such subject.");
    public static readonly DocumentedFailure NoSource = new(404, "There is no such source.");
    public static readonly DocumentedFailure NoImport = new(404, "There is no such import.");
    public static readonly DocumentedFailure TooLarge = new(413, "The body is larger than 32 MiB.");
    public static readonly DocumentedFailure Busy = new(
        429,
        "The node is overloaded. Sending again is safe.",
        HasRetryAfter: true
    );
    public static readonly DocumentedFailure Unavailable = new(
        503,
        "The node cannot answer now. Sending again is safe.",
        HasRetryAfter: true
    );

    public void AddTo(OpenApiOperation operation, OpenApiDocument? document)
    {
        var problem = new OpenApiSchemaReference(SchemaNames.Problem, document);
        var response = Content.Response(Description, ProblemResponse.ContentType, Content.Of(problem));
        if (HasRetryAfter)
        {
            var seconds = new OpenApiHeader
            {
                Description = "Seconds.",
                Schema = new OpenApiSchema { Type = JsonSchemaType.Integer },
            };
            response.Headers = new Dictionary<string, IOpenApiHeader> { ["Retry-After"] = seconds };
        }

        operation.Responses?.Add($"{Status}", response);
    }
}
