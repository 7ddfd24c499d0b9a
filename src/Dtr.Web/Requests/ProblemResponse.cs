using Microsoft.AspNetCore.WebUtilities;

namespace Dtr.Web.Requests;

/// <summary>Problem details, as in RFC 9457.</summary>
internal sealed record ProblemResponse(string Type, string Title, int Status, string Detail)
{
    public const string ContentType = "application/problem+json";

    public static ProblemResponse Of(int status, string detail) =>
        new("about:blank", ReasonPhrases.GetReasonPhrase(status), status, detail);
}
