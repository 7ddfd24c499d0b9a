using System.Runtime.InteropServices;
using Dtr.Cli.Shell;

namespace Dtr.Cli.Demo;

internal static class DemoCommand
{
    public static Command Create() =>
        new Command(
            "demo",
            "Run the whole story on a real node in a temporary folder. In a terminal, it then leaves the console up"
        ).Does(async invocation =>
        {
            using var interrupted = new CancellationTokenSource();
            using var ctrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
            using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
            var folder = Directory.CreateTempSubdirectory("dtr-demo-");
            try
            {
                await new DemoStory(invocation.Out, folder.FullName, interrupted.Token).TellAsync(
                    stay: !Console.IsInputRedirected && !Console.IsOutputRedirected && !invocation.Json
                );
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

            void Interrupt(PosixSignalContext signal)
            {
                signal.Cancel = true;
                interrupted.Cancel();
            }
        });
}
