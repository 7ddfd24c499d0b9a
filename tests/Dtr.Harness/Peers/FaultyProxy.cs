using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Dtr.Harness.Peers;

public sealed record Seen(
    string Method,
    string Path,
    string Body,
    Dictionary<string, string> Headers,
    DateTimeOffset At
);

public sealed record Reply(int Status, string Body = "", int? RetryAfter = null);

/// <summary>Stands before a target and records each request. With nothing behind it, it answers 204, as a webhook's receiver.</summary>
public sealed class FaultyProxy : IAsyncDisposable
{
    private static readonly HttpClient Http = new();

    private WebApplication _app;
    private string _upstream;

    /// <summary>Gets the request and the way to pass it on. It may answer itself, wait, or return null to drop the connection.</summary>
    public Func<Seen, Func<Task<Reply>>, Task<Reply>> Handle { get; set; } = Faithful;

    public ConcurrentQueue<Seen> Requests { get; } = new();

    public string Url => _app.Urls.First();

    public static Task<Reply> Faithful(Seen request, Func<Task<Reply>> forward) => forward();

    public static async Task<FaultyProxy> StartAsync(string upstream = null, string host = "127.0.0.1", int port = 0)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Parse(host), port));
        var proxy = new FaultyProxy { _app = builder.Build(), _upstream = upstream };
        proxy._app.Run(proxy.AnswerAsync);
        await proxy._app.StartAsync();
        return proxy;
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync(new CancellationToken(canceled: true));
        await _app.DisposeAsync();
    }

    private async Task AnswerAsync(HttpContext context)
    {
        using var body = new StreamReader(context.Request.Body);
        var headers = context.Request.Headers.ToDictionary(
            header => header.Key.ToLowerInvariant(),
            header => header.Value.ToString()
        );
        var request = new Seen(
            context.Request.Method,
            $"{context.Request.Path}{context.Request.QueryString}",
            await body.ReadToEndAsync(),
            headers,
            DateTimeOffset.UtcNow
        );
        Requests.Enqueue(request);
        if (await Handle(request, () => ForwardAsync(request)) is not { } reply)
        {
            context.Abort();
            return;
        }

        (context.Response.StatusCode, context.Response.Headers.RetryAfter) = (
            reply.Status,
            reply.RetryAfter?.ToString()
        );
        await (reply.Body is "" ? Task.CompletedTask : context.Response.WriteAsync(reply.Body));
    }

    private async Task<Reply> ForwardAsync(Seen request)
    {
        if (_upstream is null)
        {
            return new(204);
        }

        using var response = await Http.SendAsync(
            new(new(request.Method), _upstream + request.Path)
            {
                Headers = { { "Authorization", request.Headers["authorization"] } },
                Content = request.Body is ""
                    ? null
                    : new StringContent(request.Body, Encoding.UTF8, "application/scim+json"),
            }
        );
        return new((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
