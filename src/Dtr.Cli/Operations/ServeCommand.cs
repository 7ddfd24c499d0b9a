using System.Diagnostics;
using Akka.Logger.Serilog;
using Dtr.Actors;
using Dtr.Cli.Shell;
using Dtr.Settings;
using Dtr.Web;
using Dtr.Web.Access;
using Serilog;

namespace Dtr.Cli.Operations;

internal static class ServeCommand
{
    public static Command Create()
    {
        var command = new Command("serve", "Run a node");
        foreach (var flag in ServeFlags.All)
        {
            command.Add(flag);
        }

        return command.Does(RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation)
    {
        await using var log = NodeLog.Create(invocation.Json, invocation[ServeFlags.Verbose]);
        Log.Logger = log;

        // Once its loggers have stopped, Akka prints its last words whatever its settings say.
        // Our own output does not go this way.
        Console.SetOut(TextWriter.Null);

        // The node reads the settings file, and refuses any key that nobody has read by the time it is open.
        HttpSettings? http = null;
        var options = ServeFlags.NodeOptions(invocation) with
        {
            OnWaiting = LogWaiting,
            ReadHostSettings = ReadHttpSettings,
        };
        await using var node = await DtrNode.OpenAsync(options);
        await using var host = NodeHost.Build(
            node,
            http ?? throw new UnreachableException("Opening a node reads its host's settings."),
            logging => logging.AddSerilog(log),
            akka => akka.ClearLoggers().AddLogger<SerilogLogger>()
        );

        var runner = new NodeRunner(node, host, invocation.Out);
        if (invocation[ServeFlags.StopWithInput])
        {
            runner.StopWhenInputCloses();
        }

        return await runner.RunAsync();

        void ReadHttpSettings(Section dtr)
        {
            http = HttpSettings.Read(ServeFlags.HttpAddress(invocation), dtr);
        }
    }

    private static void LogWaiting(string obstacle) => Log.Warning("Waiting to join: {Obstacle}", obstacle);
}
