using Dtr.Web.Api.OpenApi;

namespace Dtr.Web.Api.Parameters;

internal static class ParameterExtensions
{
    /// <summary>The route takes these query parameters, and refuses any other.</summary>
    public static RouteHandlerBuilder WithQuery(this RouteHandlerBuilder route, params QueryParameter[] parameters) =>
        route.WithMetadata(new AcceptedQuery(parameters));

    /// <summary>The route's path has a <see cref="SubjectId"/>, which may be nobody's.</summary>
    public static RouteHandlerBuilder WithSubjectId(this RouteHandlerBuilder route) =>
        route
            .MayFailWith(DocumentedFailure.NoSubject)
            .Describe(operation =>
            {
                var id = operation.Parameters?.Single(parameter => parameter.Name == "id");
                id?.Description = "The subject, percent-encoded once.";
            });
}
