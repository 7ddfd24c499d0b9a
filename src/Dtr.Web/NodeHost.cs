using Akka.Hosting;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;

namespace Dtr.Web;

/// <summary>One process's host: the node's actor system and its HTTP server.</summary>
internal static class NodeHost
{
    public static WebApplication Build(DtrNode node, NodeAddress http, Action<ILoggingBuilder> logging, Action<LoggerConfigBuilder> akkaLogging)
    {
        var endpoint = Ports.EnsureFree("--http", http);

        // The empty builder reads no appsettings.json and no ASPNETCORE_ variable, so the flags alone decide what listens.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(endpoint);
        });
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(60));
        builder.Services.AddRoutingCore();
        builder.Services.AddOpenTelemetry().WithMetrics(metrics => metrics.AddMeter(NodeMetrics.MeterName, "System.Runtime").AddPrometheusExporter());
        builder.Services.AddAkka(DtrNode.SystemName, akka => akka.WithDtr(node).ConfigureLoggers(akkaLogging));
        logging(builder.Logging);

        var app = builder.Build();
        app.MapGet("/health/live", () => Results.Text("live\n"));
        app.MapGet("/health/ready", () => node.NotReady is { } reason ? Results.Text($"not ready: {reason}\n", statusCode: 503) : Results.Text("ready\n"));
        app.MapPrometheusScrapingEndpoint();
        return app;
    }
}
