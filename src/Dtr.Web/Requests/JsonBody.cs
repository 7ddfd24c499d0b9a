using System.Text.Json;

namespace Dtr.Web.Requests;

/// <summary>The framework's binding would refuse a body that is not labelled as JSON, and curl -d does not label it so.</summary>
internal static class JsonBody
{
    /// <summary>Null if there is no body.</summary>
    /// <param name="example">What the refusal of a wrong body shows.</param>
    public static async Task<T?> ReadAsync<T>(HttpContext context, string example)
        where T : class
    {
        using var reader = new StreamReader(context.Request.Body);
        var text = await reader.ReadToEndAsync(context.RequestAborted);
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        try
        {
            return JsonSerializer.Deserialize<T>(text, JsonSerializerOptions.Web);
        }
        catch (JsonException)
        {
            throw Unlike(example);
        }
    }

    public static DtrException Unlike(string example) => new($"The body must be like {example}.");
}
