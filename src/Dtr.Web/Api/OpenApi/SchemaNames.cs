using System.Text.Json.Serialization.Metadata;
using Dtr.Core.Accounts;
using Dtr.Web.Api.Subjects;
using Microsoft.AspNetCore.OpenApi;

namespace Dtr.Web.Api.OpenApi;

/// <summary>
/// Clients that are generated from the document name their classes after these, so they stay as released.
/// </summary>
internal static class SchemaNames
{
    public const string Record = "Record";
    public const string Problem = "Problem";

    private static readonly Dictionary<Type, string> Released = new()
    {
        [typeof(SubjectState)] = "Subject",
        [typeof(HoldResponse)] = "HeldSubject",
        [typeof(SubmitResponse)] = "Receipt",
        [typeof(ScheduledAction)] = "Action",
        [typeof(TargetStatus)] = "Target",
    };

    /// <summary>Null for a schema that is written out where it is used.</summary>
    public static string? Of(JsonTypeInfo type)
    {
        if (type.Type.IsGenericType)
        {
            return null;
        }

        return Released.GetValueOrDefault(type.Type) ?? OpenApiOptions.CreateDefaultSchemaReferenceId(type);
    }
}
