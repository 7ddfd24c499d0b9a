using System.Collections.Specialized;
using System.Text.Json.Nodes;

namespace Dtr.Harness.Peers;

/// <summary>One search or listing of a <see cref="DialectServer"/>.</summary>
internal sealed class DialectSearch(Dialect dialect, List<JsonObject> users, NameValueCollection query)
{
    private static readonly string[] ThinFields = ["schemas", "id", "externalId", "userName", "active"];

    private int Count => Math.Min(int.Parse(query["count"] ?? "100"), DialectServer.PageUsers);

    /// <summary>A copy, without what the server never returns.</summary>
    public static JsonObject Shown(JsonObject user, Dialect dialect)
    {
        var shown = user.DeepClone().AsObject();
        if (dialect.HasFlag(Dialect.NoExternalId))
        {
            shown.Remove("externalId");
        }

        return shown;
    }

    public JsonObject Answer()
    {
        var found = query["filter"] is { } filter ? Matching(filter) : users;
        return dialect.HasFlag(Dialect.Cursor) ? PageByCursor(found) : PageByIndex(found);
    }

    private List<JsonObject> Matching(string filter)
    {
        var parts = filter.Split(" eq ", 2);
        var value = (string)JsonNode.Parse(parts[1]);
        if (dialect.HasFlag(Dialect.IgnoredFilter))
        {
            return users;
        }

        if (parts[0] == "externalId")
        {
            return WithExternalId(value);
        }

        var path = UserPath.Parse(parts[0]);
        return users.FindAll(user => path.ValuesIn(user).Contains(value, StringComparer.OrdinalIgnoreCase));
    }

    private List<JsonObject> WithExternalId(string value)
    {
        if (dialect.HasFlag(Dialect.RefusedFilter))
        {
            throw new ScimRefusalException(400, "cannot search by externalId");
        }

        if (dialect.HasFlag(Dialect.IgnoredIdFilter))
        {
            return users;
        }

        return dialect.HasFlag(Dialect.EmptyFilter) ? [] : users.FindAll(user => (string)user["externalId"] == value);
    }

    private JsonObject PageByIndex(List<JsonObject> found)
    {
        var isCutOff = dialect.HasFlag(Dialect.CutOff) || dialect.HasFlag(Dialect.SilentlyCutOff);
        var listed = isCutOff ? [.. found.Take(DialectServer.PageUsers)] : found;
        var page = PageOf(listed.Skip(int.Parse(query["startIndex"] ?? "1") - 1));
        page["totalResults"] = dialect.HasFlag(Dialect.SilentlyCutOff) ? listed.Count : found.Count;
        return page;
    }

    private JsonObject PageByCursor(List<JsonObject> found)
    {
        var cursor = query["cursor"];
        var position = string.IsNullOrEmpty(cursor) ? 0 : int.Parse(cursor);
        var page = PageOf(found.Skip(position));
        if (cursor is null)
        {
            page["totalResults"] = Math.Min(found.Count, Count);
        }
        else if (position + Count < found.Count)
        {
            page["nextCursor"] = $"{position + Count}";
        }

        return page;
    }

    private JsonObject PageOf(IEnumerable<JsonObject> rest) =>
        new() { ["Resources"] = new JsonArray([.. rest.Take(Count).Select(Listed)]) };

    private JsonObject Listed(JsonObject user)
    {
        var listed = Shown(user, dialect);
        var omitted = dialect.HasFlag(Dialect.ThinSearch) ? user.Select(field => field.Key).Except(ThinFields) : [];
        foreach (var name in omitted)
        {
            listed.Remove(name);
        }

        return listed;
    }
}
