using Dtr.Core.Formats;

namespace Dtr.Web.Api.Parameters;

/// <summary>A route's metadata: the only query parameters that it takes.</summary>
internal sealed record AcceptedQuery(IReadOnlyList<QueryParameter> Parameters)
{
    /// <summary>A mistyped filter that was passed over would widen the answer in silence.</summary>
    public static Task RefuseUnknownAsync(HttpContext context, RequestDelegate next)
    {
        context.GetEndpoint()?.Metadata.GetMetadata<AcceptedQuery>()?.Check(context.Request.Query);
        return next(context);
    }

    private void Check(IQueryCollection query)
    {
        var known = Parameters.Select(parameter => parameter.Name);
        if (query.Keys.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            var choices = Parameters.Count == 0 ? "none" : string.Join(", ", known);
            throw new DtrException($"The parameter {Text.Quote(unknown)} is unknown. This route takes {choices}.");
        }
    }
}
