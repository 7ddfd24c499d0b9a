using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace Dtr.Harness.Peers;

/// <summary>The users of a <see cref="DialectServer"/>, and an administrator's hand in them.</summary>
public sealed class DialectUsers(Dialect dialect)
{
    public const string Enterprise = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

    private const int LongestTitle = 40;

    // A stored user is replaced and never changed, so a test can read one while requests go on.
    private readonly OrderedDictionary<string, JsonObject> _users = [];
    private readonly Lock _lock = new();

    /// <summary>Each user as a request left it. What an administrator does is not here.</summary>
    public ConcurrentQueue<JsonObject> Writes { get; } = new();

    public List<JsonObject> All
    {
        get
        {
            lock (_lock)
            {
                return [.. _users.Values];
            }
        }
    }

    public int Disabled => All.Count(user => !(bool)user["active"]);

    /// <summary>Null if there is no such user.</summary>
    public JsonObject this[string id] => All.Find(user => (string)user["id"] == id);

    public bool IsEnabled(string id) => (bool)this[id]["active"];

    /// <summary>The id of the only user with this externalId.</summary>
    public string IdOf(string externalId) => (string)All.Single(user => (string)user["externalId"] == externalId)["id"];

    /// <summary>Makes an enabled user, and returns its id.</summary>
    /// <param name="fields">Further JSON members, without the braces.</param>
    public string Add(string userName, string externalId = null, string fields = "")
    {
        var user = JsonNode.Parse($"{{{fields}}}").AsObject();
        user["id"] ??= $"{Guid.NewGuid()}";
        user["userName"] = userName;
        user["active"] = true;
        if (externalId is not null)
        {
            user["externalId"] = externalId;
        }

        Keep(user);
        return (string)user["id"];
    }

    public void Edit(string id, string field, JsonNode value)
    {
        var user = this[id].DeepClone().AsObject();
        user[field] = value;
        Keep(user);
    }

    /// <summary>Stores what a request has made of a user, as far as the dialect takes it.</summary>
    internal JsonObject Store(string id, JsonObject user)
    {
        user["id"] = id;
        user["active"] ??= true;
        RefuseWrongValues(user);
        if (dialect.HasFlag(Dialect.IgnoredDeactivation) && this[id] is not null && IsEnabled(id))
        {
            user["active"] = true;
        }

        if (dialect.HasFlag(Dialect.LowerCase))
        {
            LowerAddresses(user);
        }

        Keep(user);
        Writes.Enqueue(user);
        return user;
    }

    private static void LowerAddresses(JsonObject user)
    {
        user["userName"] = $"{user["userName"]}".ToLowerInvariant();
        foreach (var email in user["emails"] as JsonArray ?? [])
        {
            email["value"] = $"{email["value"]}".ToLowerInvariant();
        }
    }

    private static bool AreNamesakes(JsonObject one, JsonObject other) =>
        (string)one["id"] != (string)other["id"]
        && string.Equals((string)one["userName"], (string)other["userName"], StringComparison.OrdinalIgnoreCase);

    private void Keep(JsonObject user)
    {
        lock (_lock)
        {
            _users[(string)user["id"]] = user;
        }
    }

    private void RefuseWrongValues(JsonObject user)
    {
        if (All.Exists(other => AreNamesakes(user, other)))
        {
            throw new ScimRefusalException(409, "the userName is taken");
        }

        if (dialect.HasFlag(Dialect.ShortTitle) && $"{user["title"]}".Length > LongestTitle)
        {
            throw new ScimRefusalException(400, "the title is too long");
        }

        var manager = user[Enterprise]?["manager"];
        var isReference = manager is JsonObject && this[(string)manager["value"]] is not null;
        if (dialect.HasFlag(Dialect.StrictManager) && manager is not null && !isReference)
        {
            throw new ScimRefusalException(400, "the manager must be an object whose value is an account's id");
        }
    }
}
