using Dtr.Core.Formats;
using Dtr.Web.Access;
using Dtr.Web.Api.Parameters;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.OpenApi;

/// <summary>Describes a route from its metadata: its query parameters, who may call it, and how it may fail.</summary>
internal static class OperationDescriptions
{
    public static Task TransformAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken _
    )
    {
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        operation.Tags = null;

        operation.Parameters ??= [];
        foreach (var parameter in metadata.OfType<AcceptedQuery>().SelectMany(query => query.Parameters))
        {
            operation.Parameters.Add(parameter.Describe());
        }

        AddAccess(operation, metadata.OfType<RequiredPermission>().Single(), context.Document);
        foreach (var failure in metadata.OfType<DocumentedFailure>())
        {
            failure.AddTo(operation, context.Document);
        }

        return Task.CompletedTask;
    }

    public static void AddAccess(OpenApiOperation operation, RequiredPermission required, OpenApiDocument? document)
    {
        if (!required.NeedsToken)
        {
            // An empty list lifts the document's demand for a token.
            operation.Security = [];
            return;
        }

        var roles = Enum.GetValues<Role>().Where(role => role.Grants(required.Permission)).Select(role => role.Word());
        operation.Description = $"Role: {string.Join(" or ", roles)}.";
        DocumentedFailure.NoToken.AddTo(operation, document);
        DocumentedFailure.Forbidden.AddTo(operation, document);
    }
}
