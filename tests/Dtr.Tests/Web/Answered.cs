using System.Text.Json.Nodes;

namespace Dtr.Tests.Web;

public sealed record Answered(int Status, string Text, HttpResponseMessage Message)
{
    public JsonNode Json => JsonNode.Parse(Text);

    public string ContentType => Message.Content.Headers.ContentType.MediaType;

    public string Header(string name) => Message.Headers.GetValues(name).Single();
}
