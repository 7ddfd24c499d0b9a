using Akka.Actor;
using Dtr.Actors;
using Dtr.Actors.Membership;
using Dtr.Cli.Shell;
using Dtr.Protocol.Remoting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;

namespace Dtr.Cli.Operations;

/// <summary>
/// Starts a node's host, says when it is ready, and gives the exit code for the way in which it stopped.
/// </summary>
internal sealed class NodeRunner(DtrNode node, WebApplication host, Terminal terminal)
{
    private static readonly TimeSpan ReadyPollInterval = TimeSpan.FromMilliseconds(20);

    private bool IsStopping => host.Lifetime.ApplicationStopping.IsCancellationRequested;

    public void StopWhenInputCloses()
    {
        var watcher = new Thread(DrainInputAndStop) { IsBackground = true };
        watcher.Start();
    }

    public async Task<Exit> RunAsync()
    {
        try
        {
            await host.StartAsync();
        }
        catch (OperationCanceledException) when (IsStopping)
        {
            await host.StopAsync();
            return Exit.Done;
        }

        var system = host.Services.GetRequiredService<ActorSystem>();
        await AnnounceWhenReadyAsync(system);
        await host.WaitForShutdownAsync();
        return ReportStop(CoordinatedShutdown.Get(system).ShutdownReason);
    }

    private void DrainInputAndStop()
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        host.Lifetime.StopApplication();
    }

    private async Task AnnounceWhenReadyAsync(ActorSystem system)
    {
        while (node.NotReady is not null)
        {
            if (IsStopping)
            {
                return;
            }

            await Task.Delay(ReadyPollInterval);
        }

        var address = NodeAddress.Of(((ExtendedActorSystem)system).Provider.DefaultAddress);
        var ready = new ReadyAnnouncement(address.ToString(), host.Urls.First());
        Log.Information(
            "Ready on {Node} and {Http}, with {Database}",
            ready.Node,
            ready.Http,
            node.Database.Description
        );
        if (terminal.IsJson)
        {
            terminal.Json(ready);
            terminal.Flush();
        }
    }

    private static Exit ReportStop(CoordinatedShutdown.Reason? reason)
    {
        switch (reason)
        {
            case CoordinatedShutdown.ClrExitReason:
                Log.Information("Stopped");
                return Exit.Done;
            case NodeRefused refusal:
                throw new DtrException(refusal.Why);
            default:
                Log.Error(
                    "This node is out of its cluster ({Reason}), and must be started again",
                    reason?.GetType().Name
                );
                return Exit.Downed;
        }
    }
}
