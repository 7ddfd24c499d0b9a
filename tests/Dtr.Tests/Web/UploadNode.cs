using System.Net.Http.Headers;
using Dtr.Actors;
using Dtr.Harness.Processes;
using Dtr.Intake.Proposals;
using Dtr.Protocol.Remoting;
using Dtr.Web;
using Dtr.Web.Access;
using Microsoft.AspNetCore.Builder;

namespace Dtr.Tests.Web;

/// <summary>
/// A node and its HTTP side inside the test's process, on the settings that <c>dtr init</c> writes and some more. Each
/// token's text is its name.
/// </summary>
public sealed class UploadNode : IAsyncLifetime, IDisposable
{
    private const string MoreSettings = """
        dtr.sources { guarded.map = "any.conf", refused.map = "any.conf", cut.map = "any.conf", left.map = "any.conf" }
        dtr.http.tokens {
          ops { role = operator, token-file = ops }
          hr-ops { role = operator, token-file = hr-ops, sources = [hr] }
          plain { role = ingest, token-file = plain }
          payroll { role = ingest, token-file = payroll, prefix = "payroll:", sources = [hr] }
        }
        """;

    private readonly HttpClient _http = new();
    private readonly Scratch _scratch = new();
    private DtrNode _node;
    private WebApplication _host;

    public Uri Address => new(_host.Urls.Single());

    public async Task InitializeAsync()
    {
        foreach (var token in new[] { "ops", "hr-ops", "plain", "payroll" })
        {
            _scratch.Write(token, token);
        }

        _scratch.Write("any.conf", "time-zone = UTC, missing = end");
        var settings = NodeSettingsText.Of("hr", "any.conf", _scratch["a \"b\" ${c}.csv"]) + MoreSettings;
        HttpSettings http = null;
        var options = new DtrNodeOptions
        {
            DataFolder = _scratch["data"],
            Listen = "127.0.0.1:0",
            ConfigFile = _scratch.Write("node.conf", settings),
            ReadHostSettings = dtr => http = HttpSettings.Read(NodeAddress.Parse("--http", "127.0.0.1:0"), dtr),
        };
        _node = await DtrNode.OpenAsync(options);
        _host = NodeHost.Build(_node, http, logging: _ => { }, akka => akka.ClearLoggers());
        await _host.StartAsync();
        await Wait.UntilAsync(() => _node.NotReady is null);
    }

    public async Task DisposeAsync()
    {
        await _host.StopAsync();
        await _host.DisposeAsync();
        await _node.DisposeAsync();
    }

    public void Dispose()
    {
        _http.Dispose();
        _scratch.Dispose();
    }

    public Task<Answered> GetAsync(string path) => SendAsync(HttpMethod.Get, path, body: null, "ops");

    public Task<Answered> PostAsync(string path, string body = "", string token = "ops") =>
        SendAsync(HttpMethod.Post, path, new StringContent(body), token);

    public async Task<Answered> SendAsync(HttpMethod method, string path, HttpContent body, string token)
    {
        using var request = new HttpRequestMessage(method, new Uri(Address, path)) { Content = body };
        request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);
        var response = await _http.SendAsync(request);
        return new Answered((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response);
    }
}
