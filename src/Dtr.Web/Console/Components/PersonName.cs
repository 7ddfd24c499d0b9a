namespace Dtr.Web.Console.Components;

/// <summary>Finds a person's name among their attributes.</summary>
internal static class PersonName
{
    public static string? Of(AttributeSet attributes)
    {
        if ((attributes["displayName"] ?? attributes["name"]) is { } whole)
        {
            return whole;
        }

        var joined = $"{attributes["givenName"]} {attributes["familyName"]}".Trim();
        return joined.Length > 0 ? joined : null;
    }

    public static bool Uses(string attribute) => attribute is "displayName" or "name" or "givenName" or "familyName";
}
