using System.Diagnostics;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json.Nodes;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Peers;

/// <summary>
/// A real SCIM server of tests/peers, and an administrator's hand in it. It ends with the process that started it.
/// </summary>
public sealed class ScimServer(Process process, string url) : IDisposable
{
    public const string Token = "test-token";
    public const string Scimmy = "scim-server.mjs";
    public const string BetterAuth = "scim-better-auth.mjs";

    private const string ExitWhenInputCloses =
        "data:text/javascript,process.stdin.on('end',()=>process.exit()).resume()";
    private const string AnyFreePort = "0";

    private readonly HttpClient _http = new()
    {
        DefaultRequestHeaders = { Authorization = new AuthenticationHeaderValue("Bearer", Token) },
    };

    public string Url => url;

    public static async Task<ScimServer> StartAsync(string peer = Scimmy)
    {
        var script = Path.Combine(Shell.Root, "tests/peers", peer);
        var process = Shell.Start(["node", "--import", ExitWhenInputCloses, script, AnyFreePort, Token]);
        var greeting = await process.StandardOutput.ReadLineAsync();
        if (greeting is null)
        {
            var error = await process.StandardError.ReadToEndAsync();
            throw new InvalidOperationException($"{peer} did not start. Run npm install in tests/peers. {error}");
        }

        var url = greeting.Split(' ')[1];
        return new ScimServer(process, url);
    }

    /// <summary>The first 200 that match.</summary>
    public async Task<List<JsonNode>> UsersAsync(string filter = null)
    {
        var query = "?count=200";
        if (filter is not null)
        {
            query += $"&filter={Uri.EscapeDataString(filter)}";
        }

        var page = await SendAsync(HttpMethod.Get, query);
        return [.. page["Resources"].AsArray()];
    }

    public async Task<JsonNode> UserAsync(string externalId)
    {
        var users = await UsersAsync($"externalId eq \"{externalId}\"");
        return users.SingleOrDefault();
    }

    /// <summary>Returns the new user's id.</summary>
    /// <param name="fields">JSON members, without the braces.</param>
    public async Task<string> AddAsync(string fields)
    {
        var body = $$"""{"schemas":["urn:ietf:params:scim:schemas:core:2.0:User"],{{fields}}}""";
        var user = await SendAsync(HttpMethod.Post, "", body);
        return (string)user["id"];
    }

    public Task SetActiveAsync(string id, bool active)
    {
        var value = active ? "true" : "false";
        var body = $$"""
            {
              "schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"],
              "Operations": [{ "op": "replace", "path": "active", "value": {{value}} }]
            }
            """;
        return SendAsync(HttpMethod.Patch, $"/{id}", body);
    }

    /// <summary>Returns the reply's body, or null if it has none.</summary>
    /// <param name="path">What follows /Users.</param>
    public async Task<JsonNode> SendAsync(HttpMethod method, string path, string body = null)
    {
        using var request = new HttpRequestMessage(method, $"{url}/Users{path}");
        if (body is not null)
        {
            request.Content = new StringContent(body, Encoding.UTF8, "application/scim+json");
        }

        using var response = await _http.SendAsync(request);
        response.EnsureSuccessStatusCode();
        var text = await response.Content.ReadAsStringAsync();
        return text is "" ? null : JsonNode.Parse(text);
    }

    public void Dispose()
    {
        _http.Dispose();
        process.Kill();
    }
}
