using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Dtr.Harness.Peers;

/// <summary>A path of RFC 7644, as a filter or a PATCH gives it.</summary>
/// <param name="Schema">Empty for the user's own, as <paramref name="Type"/> and <paramref name="Sub"/> may be.</param>
internal sealed partial record UserPath(string Schema, string Name, string Type, string Sub)
{
    public static UserPath Parse(string text)
    {
        var match = Syntax().Match(text);
        if (!match.Success)
        {
            throw new ScimRefusalException(400, $"cannot read the path {text}");
        }

        return new UserPath(match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value, match.Groups[4].Value);
    }

    public IEnumerable<string> ValuesIn(JsonObject user)
    {
        var root = Schema is "" ? user : user[Schema];
        var found = root?[Name];
        IEnumerable<JsonNode> entries = found is JsonArray list ? list : new[] { found };
        return entries.Select(entry => entry is JsonObject ? entry[Sub] : entry).Select(value => $"{value}");
    }

    public void Patch(JsonObject user, string op, JsonNode value)
    {
        var root = Schema is "" ? user : ChildOf(user, Schema);
        if (Type is not "")
        {
            PatchEntry(root[Name] as JsonArray ?? [], op, value);
        }
        else if (Sub is not "")
        {
            Assign(ChildOf(root, Name), Sub, op, value);
        }
        else
        {
            Assign(root, Name, op, value);
        }
    }

    private static JsonObject ChildOf(JsonObject parent, string name)
    {
        parent[name] ??= new JsonObject();
        return parent[name].AsObject();
    }

    private static void Assign(JsonObject holder, string name, string op, JsonNode value)
    {
        if (op == "remove")
        {
            holder.Remove(name);
        }
        else if (op == "add" && holder[name] is JsonArray list)
        {
            holder[name] = new JsonArray([.. list.Concat(value.AsArray()).Select(entry => entry.DeepClone())]);
        }
        else
        {
            holder[name] = value.DeepClone();
        }
    }

    [GeneratedRegex("""^(?:(urn:[\w:.]+):)?(\w+)(?:\[type eq "(\w+)"\])?(?:\.(\w+))?$""")]
    private static partial Regex Syntax();

    private void PatchEntry(JsonArray list, string op, JsonNode value)
    {
        var entry = list.FirstOrDefault(entry => (string)entry["type"] == Type)
            ?? throw new ScimRefusalException(400, $"{Name} has no entry of the type {Type}");
        if (Sub is "" && op == "remove")
        {
            list.Remove(entry);
        }
        else
        {
            Assign(entry.AsObject(), Sub, op, value);
        }
    }
}
