using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Dtr.Harness.Peers;

/// <summary>A request as the proxy saw it.</summary>
/// <param name="Path">With its query.</param>
/// <param name="Headers">By name in lower case.</param>
public sealed record Seen(
    string Method,
    string Path,
    string Body,
    Dictionary<string, string> Headers,
    DateTimeOffset At
);

/// <param name="RetryAfter">In seconds.</param>
public sealed record Reply(int Status, string Body = "", int? RetryAfter = null)
{
    public Dictionary<string, string> Headers { get; init; } = [];
}

/// <summary>
/// Stands before a target and records each request. With nothing behind it, it answers 204, as a webhook's receiver.
/// </summary>
public sealed class FaultyProxy : IAsyncDisposable
{
    private static readonly HttpClient Http = new();

    private readonly WebApplication _app;
    private readonly string _upstream;

    private FaultyProxy(WebApplication app, string upstream)
    {
        _app = app;
        _upstream = upstream;
    }

    /// <summary>
    /// Gets the request and the way to pass it on. It may answer itself, wait, or return null to drop the connection.
    /// </summary>
    public Func<Seen, Func<Task<Reply>>, Task<Reply>> Handle { get; set; } = Faithful;

    public ConcurrentQueue<Seen> Requests { get; } = new();

    public string Url => _app.Urls.First();

    public static Task<Reply> Faithful(Seen request, Func<Task<Reply>> forward) => forward();

    public static async Task<FaultyProxy> StartAsync(string upstream = null, string host = "127.0.0.1", int port = 0)
    {
        var options = new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory };
        var builder = WebApplication.CreateEmptyBuilder(options);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Parse(host), port));

        var app = builder.Build();
        var proxy = new FaultyProxy(app, upstream);
        app.Run(proxy.AnswerAsync);
        await app.StartAsync();
        return proxy;
    }

    public async ValueTask DisposeAsync()
    {
        // Without waiting for requests that a test is holding up.
        await _app.StopAsync(new CancellationToken(canceled: true));
        await _app.DisposeAsync();
    }

    private async Task AnswerAsync(HttpContext context)
    {
        var request = await ReadAsync(context.Request);
        Requests.Enqueue(request);

        var reply = await Handle(request, () => ForwardAsync(request));
        if (reply is null)
        {
            context.Abort();
            return;
        }

        context.Response.StatusCode = reply.Status;
        context.Response.Headers.RetryAfter = reply.RetryAfter?.ToString();
        foreach (var (name, value) in reply.Headers)
        {
            context.Response.Headers[name] = value;
        }

        if (reply.Body is not "")
        {
            await context.Response.WriteAsync(reply.Body);
        }
    }

    private static async Task<Seen> ReadAsync(HttpRequest request)
    {
        using var reader = new StreamReader(request.Body);
        var body = await reader.ReadToEndAsync();
        var headers = request.Headers.ToDictionary(
            header => header.Key.ToLowerInvariant(),
            header => header.Value.ToString()
        );
        return new Seen(request.Method, $"{request.Path}{request.QueryString}", body, headers, DateTimeOffset.UtcNow);
    }

    private async Task<Reply> ForwardAsync(Seen request)
    {
        if (_upstream is null)
        {
            return new Reply(StatusCodes.Status204NoContent);
        }

        using var message = new HttpRequestMessage(new HttpMethod(request.Method), _upstream + request.Path);
        message.Headers.Add("Authorization", request.Headers["authorization"]);
        if (request.Body is not "")
        {
            message.Content = new StringContent(request.Body, Encoding.UTF8, "application/scim+json");
        }

        using var response = await Http.SendAsync(message);
        var body = await response.Content.ReadAsStringAsync();
        return new Reply((int)response.StatusCode, body);
    }
}
