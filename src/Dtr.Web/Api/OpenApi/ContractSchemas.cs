using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Dtr.Actors.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.OpenApi;

/// <summary>Makes each generated schema say what <see cref="ContractJson"/> really writes.</summary>
internal static class ContractSchemas
{
    // Set by the generator on a field that it would describe as "null, or this schema".
    private const string NullableMark = "x-is-nullable-property";

    public static List<JsonNode> WordsOf<T>(params T[] except)
        where T : struct, Enum => [.. Enum.GetValues<T>().Except(except).Select(value => (JsonNode)value.Word())];

    public static async Task TransformAsync(
        OpenApiSchema schema,
        OpenApiSchemaTransformerContext context,
        CancellationToken cancellation
    )
    {
        var info = context.JsonTypeInfo;
        var type = Nullable.GetUnderlyingType(info.Type) ?? info.Type;
        if (ContractShapes.ByWrittenType.TryGetValue(type, out var shapeType))
        {
            var shape = await context.GetOrCreateSchemaAsync(shapeType, null, cancellation);
            schema.Type = shape.Type;
            schema.Properties = shape.Properties;
            schema.Required = shape.Required;
        }
        else if (info.ElementType is { } itemType && ContractShapes.ByWrittenType.ContainsKey(itemType))
        {
            // The generator gives a list no items if a converter writes them.
            schema.Items = await context.GetOrCreateSchemaAsync(itemType, null, cancellation);
        }
        else if (info.Kind == JsonTypeInfoKind.Object)
        {
            schema.Required = AlwaysWrittenFields(info);
        }

        // Null is never written: the field is left out.
        schema.Type &= ~JsonSchemaType.Null;
        schema.Metadata?.Remove(NullableMark);

        DescribeValue(schema, type);
        if (context.JsonPropertyInfo is { } field)
        {
            DescribeCoreField(schema, field);
        }
    }

    private static HashSet<string> AlwaysWrittenFields(JsonTypeInfo type) =>
        [.. type.Properties.Where(field => field.Get is not null && !field.IsGetNullable).Select(field => field.Name)];

    private static void DescribeValue(OpenApiSchema schema, Type type)
    {
        if (type == typeof(DateTimeOffset))
        {
            schema.Type = JsonSchemaType.String;
            schema.Format = "date-time";
        }
        else if (type == typeof(int))
        {
            // So that a generated client does not depend on how wide a count happens to be here.
            schema.Format = "int64";
        }
        else if (type == typeof(AttributeSet))
        {
            DescribeMap(schema, JsonSchemaType.String);
        }
        else if (type == typeof(ContractShapes.RecordAttributes))
        {
            schema.Description = "Null removes an attribute.";
            DescribeMap(
                schema,
                JsonSchemaType.String | JsonSchemaType.Number | JsonSchemaType.Boolean | JsonSchemaType.Null
            );
        }
        else if (type.IsEnum)
        {
            schema.Type = JsonSchemaType.String;
            schema.Enum = SpecialWordsOf(type) ?? schema.Enum;
        }
    }

    private static void DescribeMap(OpenApiSchema schema, JsonSchemaType values)
    {
        schema.Type = JsonSchemaType.Object;
        schema.AdditionalProperties = new OpenApiSchema { Type = values };
    }

    /// <summary>Null for an enum whose words the generator gets right.</summary>
    private static List<JsonNode>? SpecialWordsOf(Type type)
    {
        if (type == typeof(Operation))
        {
            return WordsOf<Operation>();
        }

        if (type == typeof(RecordState))
        {
            // A source may spell it either way.
            return [.. WordsOf<RecordState>(), "CANCELLED"];
        }

        if (type == typeof(AccountAction))
        {
            // It is only ever optional, so the generator would add null.
            return WordsOf<AccountAction>();
        }

        if (type == typeof(AccountState))
        {
            return WordsOf<AccountState>();
        }

        if (type == typeof(DeliveryOutcome))
        {
            // Unknown is how a client reads a newer node's outcome. No node sends it.
            return WordsOf(except: DeliveryOutcome.Unknown);
        }

        return null;
    }

    /// <summary>The core's types know nothing of HTTP, so they carry no attributes for the generator.</summary>
    private static void DescribeCoreField(OpenApiSchema schema, JsonPropertyInfo field)
    {
        var owner = field.DeclaringType.IsGenericType
            ? field.DeclaringType.GetGenericTypeDefinition()
            : field.DeclaringType;
        switch (field.Name)
        {
            case "next" when owner == typeof(Page<>):
                schema.Description = "Give this as after for the next page. Absent on the last.";
                break;
            case "active" when owner == typeof(State):
                schema.Description = "Whether the person has access.";
                break;
            case "paused" when owner == typeof(TargetStatus):
                schema.Description = "Why nothing is being sent.";
                break;
            case "catchUp" when owner == typeof(TargetStatus):
                schema.Description = "Why a new target does not have everyone yet.";
                break;
            case "braked" when owner == typeof(TargetStatus):
                schema.Description = "Why deactivations wait.";
                break;
            case "orphaned" when owner == typeof(TargetStatus):
                schema.Description = "What to do, since the settings no longer name it.";
                break;
            case "comparison" when owner == typeof(TargetStatus):
                schema.Description = "Why the last scheduled comparison failed, or was stopped by the guard.";
                break;
            case "stillEnabled" when owner == typeof(TargetStatus):
                schema.Description = "Accounts that a comparison found enabled for people with no access, and left so.";
                break;
            case "type" when owner == typeof(TargetStatus):
                schema.Enum = [.. TargetOperations.Types.Select(word => (JsonNode)word)];
                break;
        }
    }
}
