using System.Text.Json.Nodes;
using Dtr.Core.Records;
using Dtr.Provisioning.Accounts;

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

    public Account ToAccount(ScimSettings settings)
    {
        // The id goes into URLs, where one of only dots would name another resource.
        if (Id is not { } id || RecordRules.CheckId("", id) is not null || id.Trim('.') is "")
        {
            throw ScimClient.NotScim();
        }

        // A user that does not say is taken to be active.
        var active = !"false".Equals(JsonText.Of(json["active"]), StringComparison.OrdinalIgnoreCase);
        var values = settings.Placements.Select(placement => Read(placement.Path));
        var matchValues = settings.MatchBy is null ? [] : ReadAll(settings.MatchBy.Path);
        return new Account(
            id,
            Read(ScimPath.ExternalId),
            active,
            [.. values],
            [.. matchValues.Distinct(StringComparer.OrdinalIgnoreCase)]
        );
    }

    public string? Read(ScimPath path) => JsonText.Of(FindHolder(path)?[path.Property]);

    /// <param name="value">Null removes the place's value.</param>
    public JsonObject Write(ScimPath path, string? value) => value is null ? Remove(path) : Set(path, value);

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

    private static JsonObject? FindEntry(JsonNode? list, string type) =>
        EntriesOf(list)
            .FirstOrDefault(entry => type.Equals(JsonText.Of(entry["type"]), StringComparison.OrdinalIgnoreCase));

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
    private IEnumerable<string> ReadAll(ScimPath path)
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
        holder[path.Property] = value;

        // RFC 7644 lets a server refuse a filter that matches nothing, so a new entry is added to its list.
        if (isNewEntry)
        {
            return Operation("add", path.AttributePath, new JsonArray(holder.DeepClone()));
        }

        return Operation(hadValue ? "replace" : "add", path.ValuePath, value);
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
