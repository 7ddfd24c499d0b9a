using Akka.Actor;
using Akka.Logger.Serilog;
using Dtr.Actors;
using Dtr.Actors.Membership;
using Dtr.Cli.Shell;
using Dtr.Protocol.Remoting;
using Dtr.Web;
using Dtr.Web.Access;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;

namespace Dtr.Cli.Operations;

internal static class ServeCommand
{
    private const string DefaultHttp = "127.0.0.1:4080";

    private static readonly Option<string> Data = Flags.Text(
        "--data",
        "DIR",
        "The folder of the embedded SQLite database. Default: ./dtr-data"
    );
    private static readonly Option<string> Listen = Flags.Text(
        "--listen",
        "HOST:PORT",
        $"Where to take records and other nodes. Default: {NodeAddress.Default}"
    );
    private static readonly Option<string> Database = Flags.Text(
        "--database",
        "URL",
        "PostgreSQL, as postgres://USER@HOST/NAME or an Npgsql string. Default: DTR_DATABASE. The password may be in PGPASSWORD"
    );
    private static readonly Option<string> Advertise = Flags.Text(
        "--advertise",
        "HOST:PORT",
        "The address that nodes and clients dial, if it is not that of --listen"
    );
    private static readonly Option<string> Join = Flags.Text(
        "--join",
        "HOST:PORT,…",
        "The cluster's nodes. Every node may be given the same list"
    );
    private static readonly Option<bool> Insecure = Flags.Switch(
        "--insecure",
        "Allow remoting off loopback without TLS"
    );
    private static readonly Option<string> Http = Flags.Text(
        "--http",
        "HOST:PORT",
        $"Where to serve the API and the console. Off loopback it needs tokens. Default: {DefaultHttp}"
    );
    private static readonly Option<string> Config = Flags.Text("--config", "FILE", "Settings, in HOCON");
    private static readonly Option<bool> Verbose = Flags.Switch("--verbose", "Log what Akka does, too");

    // For a parent process: when it dies, however it dies, the pipe closes.
    private static readonly Option<bool> StopWithInput = new("--stop-with-stdin") { Hidden = true };

    public static Command Create() =>
        new Command("serve", "Run a node")
        {
            Data,
            Database,
            Listen,
            Advertise,
            Join,
            Http,
            Flags.Certs,
            Insecure,
            Config,
            Verbose,
            StopWithInput,
        }.Does(RunAsync);

    private static async Task<Exit> RunAsync(Invocation invocation)
    {
        await using var log = NodeLog.Create(invocation.Json, invocation[Verbose]);
        Log.Logger = log;

        // Once its loggers have stopped, Akka prints its last words whatever its settings say. Our own output does not go this way.
        Console.SetOut(TextWriter.Null);
        HttpSettings? http = null;
        await using var node = await DtrNode.OpenAsync(
            new()
            {
                DataFolder = invocation[Data],
                Listen = invocation[Listen] ?? NodeAddress.Default,
                Database = invocation[Database]
                    ?? (invocation[Data] is null ? Environment.GetEnvironmentVariable("DTR_DATABASE") : null),
                Advertise = invocation[Advertise],
                Join = Invocation.Addresses(invocation[Join] ?? ""),
                CertificateFolder = invocation.CertificateFolder,
                Insecure = invocation[Insecure],
                OnWaiting = obstacle => Log.Warning("Waiting to join: {Obstacle}", obstacle),
                ConfigFile = invocation[Config],
                ReadHostSettings = dtr =>
                    http = HttpSettings.Read(
                        NodeAddress.Parse("--http", invocation[Http] ?? DefaultHttp),
                        dtr.Child("http")
                    ),
            }
        );
        await using var host = NodeHost.Build(
            node,
            http!,
            logging => logging.AddSerilog(log),
            akka => akka.ClearLoggers().AddLogger<SerilogLogger>()
        );
        if (invocation[StopWithInput])
        {
            new Thread(() =>
            {
                Console.OpenStandardInput().CopyTo(Stream.Null);
                host.Lifetime.StopApplication();
            })
            {
                IsBackground = true,
            }.Start();
        }

        try
        {
            await host.StartAsync();
        }
        catch (OperationCanceledException) when (host.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            await host.StopAsync();
            return Exit.Done;
        }

        var system = host.Services.GetRequiredService<ActorSystem>();
        await AnnounceWhenReadyAsync(invocation, node, host, system);
        await host.WaitForShutdownAsync();
        switch (CoordinatedShutdown.Get(system).ShutdownReason)
        {
            case CoordinatedShutdown.ClrExitReason:
                Log.Information("Stopped");
                return Exit.Done;
            case NodeRefused refusal:
                throw new DtrException(refusal.Why);
            case var reason:
                Log.Error(
                    "This node is out of its cluster ({Reason}), and must be started again",
                    reason?.GetType().Name
                );
                return Exit.Downed;
        }
    }

    private static async Task AnnounceWhenReadyAsync(
        Invocation invocation,
        DtrNode node,
        WebApplication host,
        ActorSystem system
    )
    {
        while (node.NotReady is not null)
        {
            if (host.Lifetime.ApplicationStopping.IsCancellationRequested)
            {
                return;
            }

            await Task.Delay(20);
        }

        var ready = new
        {
            node = NodeAddress.Of(((ExtendedActorSystem)system).Provider.DefaultAddress).ToString(),
            http = host.Urls.First(),
        };
        Log.Information(
            "Ready on {Node} and {Http}, with {Database}",
            ready.node,
            ready.http,
            node.Database.Description
        );
        if (invocation.Json)
        {
            invocation.Out.Json(ready);
            invocation.Out.Flush();
        }
    }
}
