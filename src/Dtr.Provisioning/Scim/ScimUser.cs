using System.Text.Json.Nodes;

namespace Dtr.Provisioning.Scim;

/// <summary>
/// A SCIM user's JSON, whole, so that a PUT keeps what DTR does not map. Each edit changes that JSON, and returns the
/// PATCH operation that does the same.
/// </summary>
internal sealed class ScimUser(JsonObject json)
{
    public JsonObject Json => json;

    public string? Id => JsonText.Of(json["id"]);

    public static ScimUser New(string userName) =>
        new(
            new JsonObject
            {
                ["schemas"] = new JsonArray(ScimPath.UserSchema),
                ["userName"] = userName,
                ["active"] = true,
            }
        );

    /// <summary>A user that does not say is taken to be active.</summary>
    public bool IsActive => !"false".Equals(JsonText.Of(json["active"]), StringComparison.OrdinalIgnoreCase);

    public ScimUser Copy() => new(json.DeepClone().AsObject());

    public string? Read(ScimPath path)
    {
        var node = FindHolder(path)?[path.Property];
        return JsonText.Of(path.IsManager && node is JsonObject reference ? reference["value"] : node);
    }

    /// <param name="value">Null removes the place's value.</param>
    public JsonObject Write(ScimPath path, string? value)
    {
        // No filter picks out an entry without a type, so its whole list is written.
        var untyped =
            path.EntryType is not null && FindHolder(path) is { } entry && entry["type"] is null ? entry : null;
        var list = untyped?.Parent;
        untyped?["type"] = path.EntryType;

        var operation = value is null ? Remove(path) : Set(path, value);
        return list is null ? operation : Operation("replace", path.AttributePath, list.DeepClone());
    }

    public JsonObject SetActive(bool active)
    {
        json["active"] = active;
        return Operation("replace", "active", active);
    }

    private static JsonObject Operation(string op, string path, JsonNode? value = null)
    {
        var operation = new JsonObject { ["op"] = op, ["path"] = path };
        if (value is not null)
        {
            operation["value"] = value;
        }

        return operation;
    }

    private static IEnumerable<JsonObject> EntriesOf(JsonNode? list) => (list as JsonArray)?.OfType<JsonObject>() ?? [];

    // Many servers keep no type. The work entry is then the primary one, or the only one.
    private static JsonObject? FindEntry(JsonNode? list, string type)
    {
        var entries = EntriesOf(list).ToList();
        var typed = entries.Find(entry => type.Equals(JsonText.Of(entry["type"]), StringComparison.OrdinalIgnoreCase));
        return typed
            ?? entries.Find(entry =>
                type is "work" && entry["type"] is null && (entries.Count == 1 || IsPrimary(entry))
            );
    }

    private static bool IsPrimary(JsonObject entry) =>
        "true".Equals(JsonText.Of(entry["primary"]), StringComparison.OrdinalIgnoreCase);

    private static JsonObject AddEntry(JsonArray list, string type)
    {
        var entry = new JsonObject { ["type"] = type, ["primary"] = list.Count == 0 };
        list.Add(entry);
        return entry;
    }

    private static T GetOrAdd<T>(JsonObject parent, string name, T ifMissing)
        where T : JsonNode
    {
        if (parent[name] is T child)
        {
            return child;
        }

        parent[name] = ifMissing;
        return ifMissing;
    }

    /// <summary>What a filter on this place sees: in a list, every entry of whatever type.</summary>
    public IEnumerable<string> ReadAll(ScimPath path)
    {
        if (path.EntryType is null)
        {
            return Read(path) is { } value ? [value] : [];
        }

        var entries = EntriesOf(FindRoot(path)?[path.Name]);
        return entries.Select(entry => JsonText.Of(entry[path.Property])).OfType<string>();
    }

    private JsonObject Set(ScimPath path, string value)
    {
        var isNewEntry = path.EntryType is not null && FindHolder(path) is null;
        var hadValue = Read(path) is not null;
        var holder = EnsureHolder(path);
        JsonNode written = path.IsManager ? new JsonObject { ["value"] = value } : JsonValue.Create(value);
        holder[path.Property] = written;

        // RFC 7644 lets a server refuse a filter that matches nothing, so a new entry is added to its list.
        if (isNewEntry)
        {
            return Operation("add", path.AttributePath, new JsonArray(holder.DeepClone()));
        }

        return Operation(hadValue ? "replace" : "add", path.ValuePath, written.DeepClone());
    }

    private JsonObject Remove(ScimPath path)
    {
        var holder = EnsureHolder(path);

        // An email or a phone number without its value is nothing, so the whole entry goes.
        if (holder.Parent is JsonArray list && path is { EntryType: not null, SubAttribute: "value" })
        {
            list.Remove(holder);
            return Operation("remove", path.EntryPath);
        }

        holder.Remove(path.Property);
        return Operation("remove", path.ValuePath);
    }

    /// <summary>The object that holds the attributes of the path's schema.</summary>
    private JsonObject? FindRoot(ScimPath path) => path.Extension is null ? json : json[path.Extension] as JsonObject;

    /// <summary>The object whose property is the path's text.</summary>
    private JsonObject? FindHolder(ScimPath path)
    {
        var root = FindRoot(path);
        if (root is null || path.SubAttribute is null)
        {
            return root;
        }

        return path.EntryType is null ? root[path.Name] as JsonObject : FindEntry(root[path.Name], path.EntryType);
    }

    private JsonObject EnsureHolder(ScimPath path)
    {
        var root = path.Extension is null ? json : EnsureExtension(path.Extension);
        if (path.SubAttribute is null)
        {
            return root;
        }

        if (path.EntryType is null)
        {
            return GetOrAdd(root, path.Name, new JsonObject());
        }

        var list = GetOrAdd(root, path.Name, new JsonArray());
        return FindEntry(list, path.EntryType) ?? AddEntry(list, path.EntryType);
    }

    private JsonObject EnsureExtension(string extension)
    {
        var schemas = GetOrAdd(json, "schemas", new JsonArray(ScimPath.UserSchema));
        if (!schemas.Any(schema => JsonText.Of(schema) == extension))
        {
            schemas.Add(extension);
        }

        return GetOrAdd(json, extension, new JsonObject());
    }
}
