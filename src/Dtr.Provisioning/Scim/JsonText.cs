using System.Text.Json;
using System.Text.Json.Nodes;

namespace Dtr.Provisioning.Scim;

internal static class JsonText
{
    /// <summary>A string's text, or a number's or boolean's spelling. Null for anything else, and for "".</summary>
    public static string? Of(JsonNode? node)
    {
        if (node is not JsonValue value)
        {
            return null;
        }

        var text = value.GetValueKind() == JsonValueKind.String ? value.GetValue<string>() : value.ToJsonString();
        return text is "" ? null : text;
    }
}
