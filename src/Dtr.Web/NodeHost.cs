using Akka.Hosting;
using Dtr.Actors;
using Dtr.Actors.Health;
using Dtr.Actors.Hosting;
using Dtr.Web.Access;
using Dtr.Web.Api;
using Dtr.Web.Console;
using Dtr.Web.Requests;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;

namespace Dtr.Web;

/// <summary>One process's host: the node's actor system and its HTTP server.</summary>
internal static class NodeHost
{
    public static WebApplication Build(
        DtrNode node,
        HttpSettings http,
        Action<ILoggingBuilder> logging,
        Action<LoggerConfigBuilder> akkaLogging
    )
    {
        var endpoint = Ports.EnsureFree("--http", http.Address);

        // The empty builder reads no appsettings.json and no ASPNETCORE_ variable, so the flags alone decide what listens.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, EventsEndpoint.MostBytes);
                kestrel.Listen(endpoint, listener => _ = http.Tls is null ? listener : listener.UseHttps(http.Tls));
            });
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(60));
        builder.Services.AddRoutingCore();

        // An HTTP caller is told to come back soon, and is not kept waiting.
        builder.Services.AddSingleton(_ => node.Features.WithRetries(TimeSpan.FromSeconds(2), waitsWhileBusy: false));
        builder
            .Services.AddOpenTelemetry()
            .WithMetrics(metrics => metrics.AddMeter(NodeMetrics.MeterName, "System.Runtime").AddPrometheusExporter());
        builder.Services.AddAkka(DtrNode.SystemName, akka => akka.WithDtr(node).ConfigureLoggers(akkaLogging));
        logging(builder.Logging);

        var app = builder.Build();
        app.Use(Failures.CatchAsync);
        app.Use(RawPath.KeepAsync);
        app.UseRouting();

        app.Use(SecurityHeaders.AddAsync);
        app.Use(new AccessControl(http).AuthorizeAsync);

        app.MapGet("/health/live", () => Results.Text("live\n")).RequirePermission(Permission.HealthCheck);
        app.MapGet("/health/ready", () =>
                node.NotReady is { } reason
                    ? Results.Text($"not ready: {reason}\n", statusCode: 503)
                    : Results.Text("ready\n")
            )
            .RequirePermission(Permission.HealthCheck);
        app.MapPrometheusScrapingEndpoint().RequirePermission(Permission.Read);
        ApiRoutes.Map(app);
        ConsoleRoutes.Map(app, http, node.Context.Clock);
        return app;
    }
}
