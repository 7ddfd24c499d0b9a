using System.Net;
using Akka.Hosting;
using Dtr.Actors;
using Dtr.Actors.Health;
using Dtr.Actors.Hosting;
using Dtr.Web.Access;
using Dtr.Web.Api;
using Dtr.Web.Api.Parameters;
using Dtr.Web.Api.Subjects;
using Dtr.Web.Console;
using Dtr.Web.Requests;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;

namespace Dtr.Web;

/// <summary>One process's host: the node's actor system and its HTTP server.</summary>
internal static class NodeHost
{
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(60);

    // An HTTP caller is told to come back soon, and is not kept waiting.
    private static readonly TimeSpan RetryTimeout = TimeSpan.FromSeconds(2);

    public static WebApplication Build(
        DtrNode node,
        HttpSettings http,
        Action<ILoggingBuilder> logging,
        Action<LoggerConfigBuilder> akkaLogging
    )
    {
        var endpoint = Ports.EnsureFree("--http", http.Address);
        if (http.Tls?.ServerCertificate is { } certificate)
        {
            node.Context.Health.Watch(CertificateExpiry.Of(CertificateUse.Https, certificate));
        }

        // The empty builder reads no appsettings.json and no ASPNETCORE_ variable, so the flags alone decide what
        // listens.
        var options = new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory };
        var builder = WebApplication.CreateEmptyBuilder(options);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listen(kestrel, endpoint, http.Tls));

        var services = builder.Services;
        services.Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownTimeout);
        services.AddRoutingCore();
        services.AddSingleton(_ => node.Features.WithRetries(RetryTimeout, waitsWhileBusy: false));

        // An import that has begun to store must outlast a busy moment, so it has the node's own patience.
        services.AddSingleton(_ => node.Features.Sources);
        services
            .AddOpenTelemetry()
            .WithMetrics(metrics => metrics.AddMeter(NodeMetrics.MeterName, "System.Runtime").AddPrometheusExporter());
        services.AddAkka(DtrNode.SystemName, akka => akka.WithDtr(node).ConfigureLoggers(akkaLogging));
        ApiRoutes.AddServices(services);
        logging(builder.Logging);

        var app = builder.Build();
        app.Use(Failures.CatchAsync);
        app.Use(RawPath.KeepAsync);
        app.UseRouting();
        app.Use(SecurityHeaders.AddAsync);
        app.Use(new AccessControl(http).AuthorizeAsync);
        app.Use(AcceptedQuery.RefuseUnknownAsync);

        ApiRoutes.Map(app, node);
        ConsoleRoutes.Map(app, http, node.Context.Clock);
        return app;
    }

    private static void Listen(KestrelServerOptions kestrel, IPEndPoint endpoint, HttpsConnectionAdapterOptions? tls)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = BodyBudget.MostBodyBytes;
        kestrel.Listen(endpoint, listener =>
        {
            if (tls is not null)
            {
                listener.UseHttps(tls);
            }
        });
    }
}
