using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Peers;

/// <summary>The SCIMMY server of tests/peers, and an administrator's hand in it. It ends with the process that started it.</summary>
public sealed class ScimServer(Process process, string url) : IDisposable
{
    public const string Token = "test-token";

    private readonly HttpClient _http = new() { DefaultRequestHeaders = { Authorization = new("Bearer", Token) } };

    public string Url => url;

    public static async Task<ScimServer> StartAsync()
    {
        var process = Shell.Start([
            "node",
            "--import",
            "data:text/javascript,process.stdin.on('end',()=>process.exit()).resume()",
            Path.Combine(Shell.Root, "tests/peers/scim-server.mjs"),
            "0",
            Token,
        ]);
        var line = await process.StandardOutput.ReadLineAsync()
            ?? throw new InvalidOperationException(
                $"SCIMMY did not start. Run npm install in tests/peers. {await process.StandardError.ReadToEndAsync()}"
            );
        return new(process, line.Split(' ')[1]);
    }

    public async Task<List<JsonNode>> UsersAsync(string filter = null) =>
        [
            .. (
                await SendAsync(
                    HttpMethod.Get,
                    $"?count=200{(filter is null ? "" : $"&filter={Uri.EscapeDataString(filter)}")}"
                )
            )["Resources"]
                .AsArray(),
        ];

    public async Task<JsonNode> UserAsync(string externalId) =>
        (await UsersAsync($"externalId eq \"{externalId}\"")).SingleOrDefault();

    /// <summary>Returns the new user's id.</summary>
    public async Task<string> AddAsync(string fields) =>
        (string)
            (
                await SendAsync(
                    HttpMethod.Post,
                    "",
                    $$"""{"schemas":["urn:ietf:params:scim:schemas:core:2.0:User"],{{fields}}}"""
                )
            )["id"];

    public Task SetActiveAsync(string id, bool active) =>
        SendAsync(
            HttpMethod.Patch,
            $"/{id}",
            $$"""{"schemas":["urn:ietf:params:scim:api:messages:2.0:PatchOp"],"Operations":[{"op":"replace","path":"active","value":{{(active ? "true" : "false")}}}]}"""
        );

    public async Task<JsonNode> SendAsync(HttpMethod method, string path, string body = null)
    {
        using var response = await _http.SendAsync(
            new(method, $"{url}/Users{path}")
            {
                Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/scim+json"),
            }
        );
        return await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync() is not "" and var text
            ? JsonNode.Parse(text)
            : null;
    }

    public void Dispose()
    {
        _http.Dispose();
        process.Kill();
    }
}
