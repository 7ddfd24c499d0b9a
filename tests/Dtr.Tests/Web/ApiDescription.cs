using System.Text.Json;
using System.Text.Json.Nodes;

namespace Dtr.Tests.Web;

/// <summary>
/// An OpenAPI document, read as plain JSON so that the tests do not lean on the library that wrote it.
/// </summary>
internal sealed class ApiDescription(string text)
{
    public JsonNode Root { get; } = JsonNode.Parse(text);

    public IEnumerable<Route> Routes =>
        from path in Root["paths"].AsObject()
        from method in path.Value.AsObject()
        select new Route(method.Key.ToUpperInvariant(), path.Key, method.Value);

    public JsonNode Resolve(JsonNode node)
    {
        if (node["$ref"] is not { } reference)
        {
            return node;
        }

        var steps = ((string)reference).Split('/').Skip(1);
        return steps.Aggregate(Root, (parent, name) => parent[name]);
    }

    /// <summary>Stricter than JSON Schema: a field that the document does not name is a fault too.</summary>
    public void AssertDescribes(JsonNode value, JsonNode schemaOrReference)
    {
        var schema = Resolve(schemaOrReference);
        Assert.Contains(TypeOf(value), Strings(schema["type"]));
        if (schema["enum"] is { } choices)
        {
            Assert.Contains((string)value, Strings(choices));
        }

        foreach (var name in Strings(schema["required"]))
        {
            Assert.True(value[name] is not null, $"{value.GetPath()} lacks {name}.");
        }

        foreach (var item in value as JsonArray ?? [])
        {
            AssertDescribes(item, schema["items"]);
        }

        foreach (var field in value as JsonObject ?? [])
        {
            var fieldSchema = schema["properties"]?[field.Key] ?? schema["additionalProperties"];
            Assert.True(fieldSchema is not null, $"{value.GetPath()}.{field.Key} is not in the document.");
            AssertDescribes(field.Value, fieldSchema);
        }
    }

    /// <summary>
    /// All that a client may rely on, as one line each, like <c>GET /v1/status 200 application/json .ready type
    /// boolean</c>. References are followed, so it does not matter where a schema is written.
    /// </summary>
    public List<string> Promises()
    {
        var promises = new List<string>();
        foreach (var route in Routes)
        {
            var name = $"{route.Method} {route.Path}";
            var operation = route.Operation;
            promises.Add($"{name} is {operation["operationId"]}, needs token: {route.NeedsToken}");
            foreach (var parameter in (operation["parameters"]?.AsArray() ?? []).Select(Resolve))
            {
                var place = $"{name} {parameter["in"]} {parameter["name"]}";
                promises.Add($"{place} required: {IsRequired(parameter)}");
                AddSchema(promises, place, parameter["schema"]);
            }

            if (operation["requestBody"] is { } body)
            {
                promises.Add($"{name} body required: {IsRequired(body)}");
                AddContent(promises, $"{name} body", body);
            }

            foreach (var (status, reference) in operation["responses"].AsObject())
            {
                var response = Resolve(reference);
                var headers = response["headers"]?.AsObject() ?? [];
                promises.AddRange(headers.Select(header => $"{name} {status} header {header.Key}"));
                AddContent(promises, $"{name} {status}", response);
            }
        }

        return promises;
    }

    private static bool IsRequired(JsonNode node) => (bool?)node["required"] ?? false;

    private static string[] Strings(JsonNode oneOrMany) =>
        oneOrMany switch
        {
            null => [],
            JsonArray many => [.. many.Select(item => $"{item}")],
            _ => [$"{oneOrMany}"],
        };

    private static string TypeOf(JsonNode value) =>
        value.GetValueKind() switch
        {
            JsonValueKind.True or JsonValueKind.False => "boolean",
            JsonValueKind.Number => "integer",
            var other => $"{other}".ToLowerInvariant(),
        };

    private void AddContent(List<string> promises, string place, JsonNode message)
    {
        foreach (var (contentType, content) in message["content"].AsObject())
        {
            AddSchema(promises, $"{place} {contentType}", content["schema"]);
        }
    }

    private void AddSchema(List<string> promises, string place, JsonNode schemaOrReference)
    {
        var schema = Resolve(schemaOrReference);
        promises.Add($"{place} type {string.Join('|', Strings(schema["type"]).Order())}");
        foreach (var keyword in new[] { "format", "enum", "minimum", "maximum", "default" })
        {
            promises.AddRange(Strings(schema[keyword]).Select(value => $"{place} {keyword} {value}"));
        }

        var required = Strings(schema["required"]);
        foreach (var (name, field) in schema["properties"]?.AsObject() ?? [])
        {
            promises.Add($"{place} .{name} required: {required.Contains(name)}");
            AddSchema(promises, $"{place} .{name}", field);
        }

        foreach (var keyword in new[] { "items", "additionalProperties" })
        {
            if (schema[keyword] is JsonObject inner)
            {
                AddSchema(promises, $"{place} {keyword}", inner);
            }
        }

        foreach (var choice in schema["oneOf"]?.AsArray() ?? [])
        {
            AddSchema(promises, $"{place} oneOf", choice);
        }
    }

    internal sealed record Route(string Method, string Path, JsonNode Operation)
    {
        public bool NeedsToken => Operation["security"] is not JsonArray { Count: 0 };
    }
}
