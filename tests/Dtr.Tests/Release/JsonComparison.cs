using System.Text.Json.Nodes;

namespace Dtr.Tests.Release;

/// <summary>
/// Compares JSON as the compatibility promise does: fields may be added, and nothing else may change.
/// </summary>
/// <param name="mayDiffer">
/// Whether a field, given its name and its value, may be other text in the other answer.
/// </param>
internal sealed class JsonComparison(Func<string, string, bool> mayDiffer)
{
    /// <summary>Whether a field holds words for people, which any release may change.</summary>
    public static bool IsWording(string field) => field is "reason" or "failure" or "warnings";

    public void AssertKept(JsonNode released, JsonNode current)
    {
        var differences = Differences(released, current, path: "", field: "").ToList();
        Assert.True(differences.Count == 0, string.Join('\n', differences));
    }

    private IEnumerable<string> Differences(JsonNode released, JsonNode current, string path, string field)
    {
        if (released is JsonObject releasedFields && current is JsonObject currentFields)
        {
            return FieldDifferences(releasedFields, currentFields, path);
        }

        if (released is JsonArray releasedItems && current is JsonArray items && releasedItems.Count == items.Count)
        {
            return releasedItems.SelectMany((item, i) => Differences(item, items[i], $"{path}/{i}", field));
        }

        if (JsonNode.DeepEquals(released, current) || (Varies(field, released) && Varies(field, current)))
        {
            return [];
        }

        return [$"{path} was {released?.ToJsonString() ?? "null"}, and is {current?.ToJsonString() ?? "null"}"];
    }

    private IEnumerable<string> FieldDifferences(JsonObject released, JsonObject current, string path)
    {
        // Attributes are the user's data. One more of them is a change, and none of them may vary.
        if (path.EndsWith("/attributes", StringComparison.Ordinal))
        {
            return JsonNode.DeepEquals(released, current)
                ? []
                : [$"{path} was {released.ToJsonString()}, and is {current.ToJsonString()}"];
        }

        return released.SelectMany(field =>
            current.TryGetPropertyValue(field.Key, out var value)
                ? Differences(field.Value, value, $"{path}/{field.Key}", field.Key)
                : [$"{path}/{field.Key} is gone"]
        );
    }

    private bool Varies(string field, JsonNode node) =>
        node is JsonValue value && value.TryGetValue(out string text) && mayDiffer(field, text);
}
