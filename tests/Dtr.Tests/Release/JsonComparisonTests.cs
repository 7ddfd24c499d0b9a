using System.Text.Json.Nodes;

namespace Dtr.Tests.Release;

public class JsonComparisonTests
{
    private const string Released = """{"list":[1,2],"next":null,"reason":"why","attributes":{"reason":"a"}}""";

    private static readonly JsonComparison Comparison = new((field, _) => JsonComparison.IsWording(field));

    [Theory]
    [InlineData("\"next\":null", "\"next\":null,\"added\":1")]
    [InlineData("\"why\"", "\"because\"")]
    public void An_added_field_and_new_wording_are_no_break(string part, string replacement) =>
        Compare(Released.Replace(part, replacement));

    [Theory]
    [InlineData("\"next\":null,", "", "/next is gone")]
    [InlineData("[1,2]", "[2,1]", "/list/0 was 1, and is 2")]
    [InlineData("[1,2]", "[1,2,3]", "/list was [1,2], and is [1,2,3]")]
    [InlineData("[1,2]", "[1,\"2\"]", "/list/1 was 2")]
    [InlineData("\"why\"", "null", "/reason was")]
    [InlineData("\"a\"", "\"b\"", "/attributes was")]
    [InlineData("\"a\"", "\"a\",\"added\":\"b\"", "/attributes was")]
    public void Any_other_difference_is_a_break(string part, string replacement, string message)
    {
        var failure = Record.Exception(() => Compare(Released.Replace(part, replacement)));
        Assert.Contains(message, failure?.Message);
    }

    private static void Compare(string current) =>
        Comparison.AssertKept(JsonNode.Parse(Released), JsonNode.Parse(current));
}
