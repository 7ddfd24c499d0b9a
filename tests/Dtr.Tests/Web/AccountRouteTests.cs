using System.Text;
using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Web;

[Trait("Needs", "Processes")]
public sealed class AccountRouteTests
{
    [Fact]
    public async Task An_account_that_is_still_enabled_shows_in_the_API_and_the_console_and_can_be_relinked()
    {
        using var scratch = new Scratch();
        using var scim = await ScimServer.StartAsync();
        await using var proxy = await FaultyProxy.StartAsync(scim.Url);
        var token = scratch.Write("token", ScimServer.Token);
        var config = $$"""dtr.targets.directory { type = scim, url = "{{proxy.Url}}", token-file = "{{token}}" }""";
        await using var node = await NodeProcess
            .Launch(["--data", scratch["data"], "--config", scratch.Write("dtr.conf", config)])
            .ReadyAsync();
        using var http = new HttpClient { BaseAddress = new Uri(node.Http) };
        var description = new ApiDescription(await http.GetStringAsync("/openapi/v1.json"));

        await PostAsync(http, "/v1/events", ContractJson.Of(Hire("E1")));
        await Wait.UntilAsync(async () =>
            (string)(await GetAsync(http, "/v1/accounts"))["items"][0]["standing"] == "enabled"
        );
        proxy.Handle = (request, forward) => request.Method == "GET" ? forward() : Task.FromResult(new Reply(500));
        await PostAsync(http, "/v1/subjects/E1/hold", """{"reason":"lost laptop"}""");

        var problems = await GetAsync(http, "/v1/accounts?problems=true&target=directory");
        AssertDocumented(description, "/v1/accounts", problems);
        Assert.Equal("disabled", (string)problems["items"][0]["wanted"]);
        Assert.Contains("No access, but still enabled in directory", await http.GetStringAsync("/person?id=E1"));

        var account = (string)problems["items"][0]["account"];
        var unlinked = await PostAsync(http, "/v1/subjects/E1/unlink", """{"target":"directory"}""");
        Assert.Equal(account, (string)unlinked["account"]);
        var linked = await PostAsync(
            http,
            "/v1/subjects/E1/link",
            $$"""{"target":"directory","account":"{{account}}"}"""
        );
        AssertDocumented(description, "/v1/subjects/{id}/link", linked);
        AssertDocumented(
            description,
            "/v1/subjects/{id}/deliveries",
            await GetAsync(http, "/v1/subjects/E1/deliveries")
        );
    }

    private static async Task<JsonNode> GetAsync(HttpClient http, string path) =>
        JsonNode.Parse(await http.GetStringAsync(path));

    private static async Task<JsonNode> PostAsync(HttpClient http, string path, string body)
    {
        using var content = new StringContent(body, Encoding.UTF8, "application/json");
        using var response = await http.PostAsync(path, content);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, text);
        return JsonNode.Parse(text);
    }

    private static void AssertDocumented(ApiDescription description, string path, JsonNode answer)
    {
        var operation = description.Routes.Single(route => route.Path == path).Operation;
        description.AssertDescribes(answer, operation["responses"]["200"]["content"]["application/json"]["schema"]);
    }
}
