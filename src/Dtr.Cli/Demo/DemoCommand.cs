using System.Runtime.InteropServices;

namespace Dtr.Cli;

internal static class DemoCommand
{
    public static Command Create() =>
        new Command(
            "demo",
            "Run the whole story on a real node in a temporary folder. In a terminal, it then leaves the console up"
        ).Does(async call =>
        {
            using var interrupted = new CancellationTokenSource();
            using var ctrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
            using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
            var folder = Directory.CreateTempSubdirectory("dtr-demo-");
            try
            {
                await new DemoStory(call.Out, folder.FullName, interrupted.Token).TellAsync(
                    stay: !Console.IsInputRedirected && !Console.IsOutputRedirected && !call.Json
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
