using System.Runtime.InteropServices;
using Dtr.Cli.Shell;

namespace Dtr.Cli.Demo;

internal static class DemoCommand
{
    private const string Description =
        "Run the whole story on a real node in a temporary folder. In a terminal, it then leaves the console up";

    public static Command Create() => new Command("demo", Description).Does(RunAsync);

    private static async Task<Exit> RunAsync(Invocation invocation)
    {
        using var interrupted = new CancellationTokenSource();
        using var ctrlC = CancelOn(PosixSignal.SIGINT, interrupted);
        using var terminate = CancelOn(PosixSignal.SIGTERM, interrupted);
        var isInteractive = !Console.IsInputRedirected && !Console.IsOutputRedirected && !invocation.Json;
        var folder = Directory.CreateTempSubdirectory("dtr-demo-");
        try
        {
            var story = new DemoStory(invocation.Out, folder.FullName, interrupted.Token);
            await story.TellAsync(leaveNodeUp: isInteractive);
        }
        catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
        {
            Terminal.Note("Stopped.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        return Exit.Done;
    }

    // The signal does not end the process, which has yet to stop its node and delete its folder.
    private static PosixSignalRegistration CancelOn(PosixSignal signal, CancellationTokenSource source) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            source.Cancel();
        });
}
