using System.Net.Http.Headers;
using System.Text;
using Dtr.Core.Formats;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Web;

/// <summary>A real node with a token for each role. Each token's text is its role.</summary>
public sealed class WebNode : IAsyncLifetime, IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false });
    private readonly Scratch _scratch = new();

    public NodeProcess Node { get; private set; }

    public FaultyProxy Hook { get; private set; }

    public async Task InitializeAsync()
    {
        Hook = await FaultyProxy.StartAsync();
        var config = $$"""
            dtr.targets.tickets { type = webhook, url = "{{Hook.Url}}", secret-env = HOOK }
            dtr.http.tokens.audit { role = reader, token-env = R }
            dtr.http.tokens.hr { role = ingest, token-env = I, sources = [hr] }
            dtr.sources { hr.map = "roster.conf", temps.map = "roster.conf" }
            dtr.http.tokens.ops { role = operator, token-env = O }
            """;
        _scratch.Write("roster.conf", "time-zone = UTC, missing = end");
        var secrets = new Dictionary<string, string>
        {
            ["R"] = "reader",
            ["I"] = "ingest",
            ["O"] = "operator",
            ["HOOK"] = "whsec_c2VjcmV0",
        };
        Node = await NodeProcess
            .Launch(["--data", _scratch["data"], "--config", _scratch.Write("dtr.conf", config)], environment: secrets)
            .ReadyAsync();
    }

    public async Task DisposeAsync()
    {
        await Node.DisposeAsync();
        await Hook.DisposeAsync();
    }

    public void Dispose()
    {
        _http.Dispose();
        _scratch.Dispose();
    }

    public Task<Answered> GetAsync(string path, string token = "reader") => SendAsync("GET", Node.Http + path, token);

    public Task<Answered> PostAsync(string path, string body, string token = "operator") =>
        SendAsync("POST", Node.Http + path, token, body);

    public Task<Answered> SubmitAsync(params FactRecord[] records) =>
        PostAsync("/v1/events", ContractJson.Of(records), "ingest");

    public async Task<Answered> SendAsync(
        string method,
        string url,
        string token = null,
        string body = null,
        params (string Name, string Value)[] headers
    )
    {
        // The path goes as it is written, even if it has a step like "..".
        var uri = new Uri(url, new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true });
        using var request = new HttpRequestMessage(new HttpMethod(method), uri);
        if (body is not null)
        {
            var contentType = url.Contains("/v1/") ? "application/json" : "application/x-www-form-urlencoded";
            request.Content = new StringContent(body, Encoding.UTF8, contentType);

            // The node can then refuse a large body before it is sent, and need not cut the connection.
            request.Headers.ExpectContinue = body.Length > 1_000_000;
        }

        if (token is not null)
        {
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);
        }

        foreach (var header in headers)
        {
            request.Headers.Add(header.Name, header.Value);
        }

        var response = await _http.SendAsync(request);
        return new Answered((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response);
    }
}
