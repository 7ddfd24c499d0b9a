using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Dtr.Provisioning.Scim;

/// <summary>A place for one text in a SCIM user: <c>title</c>, <c>name.givenName</c>, <c>emails[work].value</c> or <c>enterprise:department</c>.</summary>
/// <param name="Schema">An extension's URN, or empty.</param>
/// <param name="Type">Which entry of a list, or empty.</param>
internal sealed partial record ScimPath(string Schema, string Name, string Type, string Sub)
{
    public const string UserSchema = "urn:ietf:params:scim:schemas:core:2.0:User";

    public static readonly ScimPath UserName = new("", "userName", "", "");
    public static readonly ScimPath ExternalId = new("", "externalId", "", "");

    private const string EnterpriseSchema = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

    /// <summary>As a filter names it.</summary>
    public string Filterable => $"{Qualified}{(Sub is "" ? "" : $".{Sub}")}";

    private string Qualified => Schema is "" ? Name : $"{Schema}:{Name}";

    private string Entry => Type is "" ? Qualified : $"{Qualified}[type eq \"{Type}\"]";

    public static ScimPath? Parse(string text)
    {
        var match = Form().Match(text.Trim());
        var (schema, name, type, sub) = (
            match.Groups["schema"].Value,
            match.Groups["name"].Value,
            match.Groups["type"].Value,
            match.Groups["sub"].Value
        );
        schema = schema switch
        {
            "enterprise" => EnterpriseSchema,
            UserSchema => "",
            _ => schema,
        };
        name = Array
            .Find([UserName, ExternalId], known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?.Name
            ?? name;
        var isOffLimits =
            name.ToLowerInvariant() is "id" or "active" or "meta" or "schemas" or "password" or "groups"
            || (
                type is ""
                && schema is ""
                && (name is "emails" or "phoneNumbers" or "addresses" || (name is "name" && sub is ""))
            );
        return match.Success && !isOffLimits
            ? new(schema, name, type, type is not "" && sub is "" ? "value" : sub)
            : null;
    }

    /// <summary>A string's text, or a number's or boolean's spelling.</summary>
    public static string? TextOf(JsonNode? node) =>
        node is JsonValue value
        && (value.GetValueKind() == JsonValueKind.String ? value.GetValue<string>() : value.ToJsonString())
            is not ""
                and var text
            ? text
            : null;

    public string? Read(JsonObject user) => TextOf(HolderIn(user, create: false)?[Sub is "" ? Name : Sub]);

    /// <summary>What a filter on this place sees: in a list, every entry of whatever type.</summary>
    public IEnumerable<string> ReadAll(JsonObject user) =>
        (
            Type is ""
                ? [Read(user)]
                : ((Schema is "" ? user : user[Schema] as JsonObject)?[Name] as JsonArray ?? [])
                    .OfType<JsonObject>()
                    .Select(entry => TextOf(entry[Sub]))
        ).OfType<string>();

    /// <summary>Sets or removes the value in the user, and returns the PATCH operation that does the same.</summary>
    public JsonObject Write(JsonObject user, string? value)
    {
        var (hadHolder, hadValue) = (HolderIn(user, create: false) is not null, Read(user) is not null);
        var holder = HolderIn(user, create: true)!;
        if (value is null)
        {
            // An email or a phone number without its value is nothing, so the whole entry goes.
            var wholeEntry = Type is not "" && Sub == "value";
            _ = wholeEntry ? holder.Parent!.AsArray().Remove(holder) : holder.Remove(Sub is "" ? Name : Sub);
            return new() { ["op"] = "remove", ["path"] = wholeEntry ? Entry : ToString() };
        }

        holder[Sub is "" ? Name : Sub] = value;

        // RFC 7644 lets a server refuse a filter that matches nothing, so a new entry is added to its list.
        return Type is not "" && !hadHolder
            ? new()
            {
                ["op"] = "add",
                ["path"] = Qualified,
                ["value"] = new JsonArray(holder.DeepClone()),
            }
            : new()
            {
                ["op"] = hadValue ? "replace" : "add",
                ["path"] = ToString(),
                ["value"] = value,
            };
    }

    public override string ToString() => Sub is "" ? Entry : $"{Entry}.{Sub}";

    private JsonObject? HolderIn(JsonObject user, bool create)
    {
        if (
            create
            && Schema is not ""
            && Child<JsonArray>(user, "schemas", () => new(UserSchema)) is { } schemas
            && !schemas.Any(schema => TextOf(schema) == Schema)
        )
        {
            schemas.Add(Schema);
        }

        var root = Schema is "" ? user : Child<JsonObject>(user, Schema, () => []);
        if (root is null || Sub is "" || Type is "")
        {
            return root is null || Sub is "" ? root : Child<JsonObject>(root, Name, () => []);
        }

        var list = Child<JsonArray>(root, Name, () => []);
        var entry = list
            ?.OfType<JsonObject>()
            .FirstOrDefault(entry => Type.Equals(TextOf(entry["type"]), StringComparison.OrdinalIgnoreCase));
        if (entry is null && create)
        {
            list!.Add(entry = new() { ["type"] = Type, ["primary"] = list.Count == 0 });
        }

        return entry;

        T? Child<T>(JsonObject parent, string name, Func<T> empty)
            where T : JsonNode => parent[name] as T ?? (create ? (T?)(parent[name] = empty()) : null);
    }

    [GeneratedRegex(
        """^(?:(?<schema>enterprise|urn:[\w:.-]+):)?(?<name>[A-Za-z][\w-]*)(?:\[(?:(?<type>[\w-]+)|type eq "(?<type>[\w-]+)")\])?(?:\.(?<sub>[A-Za-z][\w-]*))?\z"""
    )]
    private static partial Regex Form();
}
